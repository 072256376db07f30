"""Searches the text on the wire for what its reader must not know.

The traffic puts a member's name into all that is its own: users, accounts, references, short codes
and clients. So one search finds a leak in any field, even in one that is added later.
"""

import re
from datetime import timedelta

from hudex_engine.api import commands, views
from hudex_engine.transports.websocket import protocol
from tests.faults.procedures import without_shared_names

_NAMES = [
    re.compile(each)
    for each in (
        "alfa",
        "beta",
        "gamma",
        "delta(?![ _]|quantity)",
        "maker(?<![ _-]maker)(?!_)",
        "sim-",
    )
]
# A suspension or a sanction is announced to all, with the member's name (Market Rules II).
_ANNOUNCED = re.compile(
    r'"kind":"(member_suspended|member_reinstated|restriction_lifted\w*|sanction_\w+)",[^}]*'
    r'(\},"member":null,"operator_only":false,"wording":\{"id":"(\\.|[^"])*","texts":\{[^}]*)?'
)
# A non-clearing member knows who clears for it.
_OWN_CLEARER = re.compile(r'"clearing_member":"\w+"|"kind":"clearing_member_failed",[^}]*\},[^}]*')
# The parties to an OTC trade know each other, and all know who is suspended, but not why.
_SUSPENDED_PARTY = re.compile(
    r'"message":"[^"]*","rule":"[^"]*","reason":"(member_suspended|restricted|not_admitted)".*'
)
# It can spell anything, so it is searched after decoding.
_BASE64 = re.compile(r'"content":"[^"]*"')


def check_secrets(history, user, text, message, request):
    assert "password-of-" not in text, f"secret: {user} was sent a password"
    if user == "operator":
        return
    assert '"operator_only":true' not in text, f"secret: {user} got a notice for the operator"
    text = without_shared_names(history.state.users.get(user), message, text)
    if isinstance(request, commands.AnswerProcedure):
        text = _SUSPENDED_PARTY.sub("", text)
    text = _OWN_CLEARER.sub("", _ANNOUNCED.sub("", text))
    if isinstance(message, protocol.Updates):
        _check_market(history, user, message.updates)
    elif isinstance(message, protocol.Answer) and message.reply.file:
        text = _BASE64.sub("", text) + message.reply.file.content.decode("utf-8", "replace")
    check_names(user, text, request)


def check_names(user, text, request=None):
    text = text.lower()
    for name in _NAMES:
        # A refusal may repeat a name that the request itself gave.
        if not name.match(user) and (found := name.search(text)):
            around = text[max(found.start() - 80, 0) : found.end() + 40]
            assert name.search(repr(request).lower()), f"secret: {user} was sent {around}"


def _check_market(history, user, updates):
    delay = history.state.rules.publication.public_delay_minutes
    public_until = history.latest - timedelta(minutes=delay)
    for each in updates:
        if type(each) is views.Quote:
            assert each.quantity <= history.shown[each.entry], f"secret: {each} shows hidden MW"
        elif type(each) is views.Trade and user == "public":
            assert each.at <= public_until, f"secret: the public saw {each} too early"
