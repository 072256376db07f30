"""For a test over FIX: prints each instruction, and takes the answers that a person types."""

from __future__ import annotations

import asyncio
import os
import sys
import threading
from contextlib import suppress

from hudex_desktop.conformance import wording
from hudex_desktop.conformance.referee import Referee


async def prompt_at_terminal(referee: Referee, language: str) -> None:
    """It returns when the input ends."""
    lines: asyncio.Queue[str | None] = asyncio.Queue()
    shown = 0
    choices: list[str] = []

    def show() -> None:
        nonlocal shown, choices
        if (task := referee.task) and referee.playing and referee.step_number != shown:
            shown = referee.step_number
            choices = list(filter(None, task.facts.get("choices", "").split(",")))
            print(f"  {referee.playing[0].key}: {wording.sentence(task, language)}")
            for number, each in enumerate(choices, 1):
                print(f"    {number}. {wording.value(each, language)}")

    referee.changed = show
    loop = asyncio.get_event_loop()
    threading.Thread(target=_read_lines, args=(loop, lines), daemon=True).start()
    while (text := await lines.get()) is not None:
        named = {
            name.casefold(): each
            for number, each in enumerate(choices, 1)
            for name in (each, str(number), wording.value(each, language))
        }
        if choices and text and text.casefold() not in named and referee.task:
            print(f"    Type a number from 1 to {len(choices)}.")
        elif text and not referee.answer(shown, named.get(text.casefold(), text)):
            print("    No question is open. Do that in your own system.")
    print("The input has ended, so nobody can answer.", file=sys.stderr)


def _read_lines(loop: asyncio.AbstractEventLoop, lines: asyncio.Queue[str | None]) -> None:
    # Past Python's buffer, whose lock a waiting thread would hold when the program ends.
    with suppress(RuntimeError):
        with suppress(OSError), os.fdopen(0, "rb", buffering=0, closefd=False) as typed:
            while line := typed.readline(1_000):
                loop.call_soon_threadsafe(lines.put_nowait, line.decode(errors="replace").strip())
        loop.call_soon_threadsafe(lines.put_nowait, None)
