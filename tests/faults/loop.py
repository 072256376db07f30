"""An event loop with a clock of its own and no threads, so that a seed decides every order."""

import asyncio
import hashlib
from contextlib import contextmanager

# Work takes time, or a long move of the exchange's clock would never pause between its bursts.
READING_SECONDS = 1e-6
_JOB_SECONDS = (0.0002, 0.002, 0.002, 0.01, 0.05, 0.3)


class Loop(asyncio.BaseEventLoop):
    def __init__(self, random):
        super().__init__()
        self._selector, self._random = self, random
        self.now = 0.0
        self.jobs = 0
        self._busy_until = {}
        self.trace = []
        self.digest = hashlib.sha256()
        # The first error. The product catches exceptions, so a check cannot just raise.
        self.failure = self.create_future()
        self.set_exception_handler(self._unhandled)

    def note(self, text):
        self.trace.append(line := f"{self.now:10.6f} {text}")
        self.digest.update(line.encode())

    def fail(self, error):
        if not self.failure.done():
            self.note(f"FAILED: {error!r}"[:300])
            self.failure.set_result(error)

    @contextmanager
    def checking(self):
        try:
            yield
        except Exception as error:
            self.fail(error)

    def start(self, work):
        async def checked():
            with self.checking():
                await work

        return self.create_task(checked())

    async def until(self, condition, what, seconds=90):
        deadline = self.now + seconds
        while not condition():
            assert self.now < deadline, f"stuck: {what() if callable(what) else what}"
            await asyncio.sleep(0.087)

    def monotonic(self):
        self.now += READING_SECONDS
        return self.now

    def time(self):
        return self.now

    def run_in_executor(self, executor, work, *arguments):
        """Each executor does its jobs in turn. A job is done some time before its caller hears."""
        future, seconds = self.create_future(), self._random.choice(_JOB_SECONDS)
        at = max(self.now, self._busy_until.get(executor, 0)) + seconds
        self._busy_until[executor] = at
        self.jobs += 1

        def run():
            try:
                outcome = future.set_result, work(*arguments)
            except Exception as error:
                outcome = future.set_exception, error
            self.call_later(seconds / 2, tell, *outcome)

        def tell(setter, value):
            self.jobs -= 1
            if not future.done():
                setter(value)

        self.call_at(at, run)
        return future

    def select(self, timeout):
        assert timeout is not None, "stuck: nothing is left that could happen"
        self.now += timeout
        return ()

    def _process_events(self, events):
        pass

    def _write_to_self(self):
        pass

    def _unhandled(self, loop, context):
        self.fail(context.get("exception") or AssertionError(context["message"]))
