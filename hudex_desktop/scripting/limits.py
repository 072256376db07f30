"""Script operations on a member's limits, its throttle and its market maker's agreement."""

from __future__ import annotations

from typing import Any

from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_desktop.client import Client
from hudex_desktop.scripting import fields as kinds
from hudex_desktop.scripting.operations import CONTRACT, USER, amount, operation, plain
from hudex_desktop.scripting.session import Answer, ScriptSession, accepted

_MEMBER: dict[str, kinds.Kind] = {"member": kinds.text}


async def _record(client: Client, member: str) -> hudex.MemberRecord:
    members = (await accepted(client, hudex.DescribeMembers())).members
    return next(each for each in members if each.member.name == member)


plain(
    "member_limit",
    lambda **fields: hudex.SetMemberLimit(limit=hudex.MemberLimit(**fields)),
    USER,
    **dict.fromkeys(("trader", "client", "product"), kinds.text),
    **dict.fromkeys(("order_volume", "period_minutes", "period_volume", "exposure"), kinds.whole),
    **dict.fromkeys(
        ("order_collar_percent", "order_value", "period_move_percent", "period_value"), kinds.price
    ),
)
plain("supervisors", hudex.NameSupervisors, {**USER, "traders": kinds.texts})
plain("throttle", hudex.ThrottleMember, _MEMBER, messages_per_second=kinds.whole)


@operation("limits", USER)
async def _limits(session: ScriptSession, client: Client) -> Answer:
    record = await _record(client, client.market.identity.member)
    return {
        "supervisors": list(record.supervisors),
        "throttle": client.market.throttle.limit,
        "limits": [
            {
                **dict(zip(("trader", "client", "product"), each.limit.scope)),
                "exposure": each.exposure,
                "period_volume": each.period_volume,
                "period_value": amount(each.period_value),
            }
            for each in record.limits
        ],
    }


@operation(
    "agreement",
    {
        **_MEMBER,
        "contracts": kinds.texts,
        "least_quantity": kinds.whole,
        "widest_spread": kinds.price,
    },
    starts=kinds.text,
    ends=kinds.text,
)
async def _agreement(session: ScriptSession, client: Client, member: str, **fields: Any) -> None:
    record = await _record(session.operator, session.known_member(member))
    saved = replace(record.member, market_maker=True, agreement=hudex.Agreement(**fields))
    await accepted(client, hudex.SaveMember(member=saved))


plain(
    "maker_scheme",
    lambda member, **fields: hudex.SetMakerScheme(
        member=member, scheme=hudex.MakerScheme(**fields) if fields else None
    ),
    _MEMBER,
    on_request=kinds.flag,
    least_presence_percent=kinds.whole,
    least_traded=kinds.whole,
    discount_percent=kinds.whole,
    penalty=kinds.price,
)
plain("request_quotes", hudex.RequestQuotes, {**_MEMBER, **CONTRACT, "minutes": kinds.whole})


@operation("market_making", USER)
async def _market_making(session: ScriptSession, client: Client) -> Answer:
    record = await _record(client, client.market.identity.member)
    return {
        "days": [
            {
                "day": str(each.day),
                "segment": each.segment,
                "final": each.final,
                "presence": amount(each.presence_percent),
                "traded": each.traded,
                "kept": each.kept,
                **{name: amount(getattr(each, name)) for name in ("fees", "discount", "penalty")},
            }
            for each in record.maker_days
        ]
    }
