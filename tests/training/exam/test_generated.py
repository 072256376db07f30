"""Each question is read as a learner reads it, and carried out on a fresh exchange."""

import re
from collections import Counter
from datetime import timedelta
from decimal import Decimal
from itertools import islice

import pytest
from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_desktop.training.exam.generated.kinds import KINDS, generate, situation_of
from hudex_desktop.training.exam.papers import series
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.rulebook_checks import with_threshold
from tests.support import order

RULES = load_rulebook("2021")
SEEDS = range(24)
DEAL = r"([\d,]+) MW at ([\d.]+\d)"


def amount(text):
    return Decimal(text.replace(",", "").replace("−", "-"))


def deals(text):
    return [(int(amount(mw)), Decimal(price)) for mw, price in re.findall(DEAL, text)]


def found(pattern, text):
    return re.search(pattern, text).groups()


class Floor:
    """Knows only the question's words, its contract and its day."""

    def __init__(self, exchange, clients, name):
        self.me, self.other, self.operator = clients
        self.name, self.market = name, self.me.market

    async def do(self, client, command):
        reply = await client.send(command)
        assert reply.ok, reply.message
        return reply

    async def enter(self, client, side, quantity, price, name="", **more):
        entered = order(side, quantity, price, name or self.name, confirm=True, **more)
        return await self.do(client, entered)

    async def trade(self, buys, quantity, price, name=""):
        await self.enter(self.other, "sell" if buys else "buy", quantity, price, name)
        return await self.enter(self.me, "buy" if buys else "sell", quantity, price, name)

    async def publish(self, price):
        await self.do(self.operator, hudex.SetSettlementPrices(prices={self.name: Decimal(price)}))

    async def skip_until(self, segment, phase):
        while self.market.status.segments[segment].phase != phase:
            await self.do(self.operator, hudex.SkipToNextPhase())


async def matching(floor, text, answer):
    for side, title in (("buy", "Bids"), ("sell", "Asks")):
        for resting in deals(*found(title + ": (.*)", text)):
            await floor.enter(floor.other, side, *resting)
    kind, side, terms = found(r"enter a (\S+) order to (\w+) (.*)", text)
    ((quantity, limit),) = deals(terms)
    reply = await floor.enter(floor.me, side, quantity, limit, type=kind.replace("-", "_"))
    assert [(each.quantity, each.price) for each in reply.fills] == deals(answer)
    left = quantity - reply.order.filled
    fate = "stays in the book" if reply.order.live else "is cancelled"
    assert answer.partition("; ")[2] == (f"{left} MW {fate}" if left else "")
    return fate if left else "filled"


async def checks(floor, text, answer):
    settled, bid, ask = found(r"settled at (\S+)\. The best bid is (\S+) and .* ask (\S+)\.", text)
    await floor.publish(settled)
    await floor.enter(floor.other, "buy", 1, bid)
    await floor.enter(floor.other, "sell", 1, ask)
    reply = await floor.me.send(order(*found(r"order to (\w+)", text), *deals(text)[0], floor.name))
    words = {"ok": "with no warning", "warning": "You get a warning", "rejected": "It is refused"}
    assert words[reply.status] in answer
    return "+".join(reply.codes)


async def otr(floor, text, answer):
    segment = floor.market.contracts[floor.name].segment
    if "by volume" in text:
        sizes, changes, cancelled, trades = list(map(int, re.findall(r"(\d+) MW", text))), 0, 0, 1
    else:
        count, changes, cancelled, trades = map(
            int, re.findall(r"\d+", text.replace("no tr", "0 "))
        )
        sizes = [1] * count
    orders = [(await floor.enter(floor.me, "buy", size, 15)).order.id for size in sizes]
    for size in sizes[:trades]:
        await floor.enter(floor.other, "sell", size, 15)
    for each in orders[trades : trades + cancelled]:
        await floor.do(floor.me, hudex.CancelOrder(order_id=each))
    for turn in range(changes):
        await floor.do(floor.me, hudex.ModifyOrder(order_id=orders[-1], quantity=2 + turn))
    ratio = floor.market.otr(segment)
    assert amount(answer) == (ratio.by_volume if "by volume" in text else ratio.by_number)
    return "volume" if "by volume" in text else "number" if trades else "no trade"


async def error(floor, text, answer):
    await floor.publish(*found(r"settled at (\S+)", text))
    (fill,) = (await floor.trade("bought" in text, *deals(text)[0])).fills
    waited = timedelta(minutes=int(*found(r"(\d+) min later", text)))
    await floor.do(floor.operator, hudex.MoveClock(to=fill.at + waited))
    reply = await floor.me.send(hudex.CancelTrade(trade=fill.trade))
    fate = reply.codes[0] if reply.codes else floor.market.fills[0].request or "cancelled"
    words = {"too_late": "is late", "asked": "only if the other", "cancelled": "without the other"}
    assert words[fate] in answer
    return fate


async def size(floor, text, answer):
    await floor.trade(True, *deals(text)[0])
    (held,) = floor.market.positions
    said = map(amount, found(r"(\S+) MWh, worth EUR (\S+)", answer))
    assert list(said) == [held.net * held.hours, held.bought_value]
    assert f"has {(held.last_day - held.first_day).days + 1} days" in text
    return held.profile


async def cascading(floor, text, answer):
    parent = floor.market.contracts[floor.name]
    for quantity, side, name in re.findall(r"(\d+) MW (long|short) in (.+?)(?: \(|\.)", text):
        await floor.trade(side == "long", int(quantity), 20, name)
    await floor.skip_until(parent.segment, "closed")
    said = {name: amount(net) for name, net in re.findall(r"(\w[^;]*): (\S+)\sMW", answer)}
    assert {each.contract: each.net for each in floor.market.positions if each.net} == said
    return parent.period


async def margin(floor, text, answer):
    segment = floor.market.contracts[floor.name].segment
    await floor.do(floor.operator, hudex.SetSettlementApproval(manual=True))
    (fill,) = (await floor.trade("bought" in text, *deals(text)[0])).fills
    assert amount(*found(r"has (\S+) hours", text)) == fill.hours
    prices = re.findall(r"(?:settle[ds]|and) at (\d+\.\d+)", text)
    for price in prices:
        await floor.skip_until(segment, "open")
        await floor.skip_until(segment, "closed")
        before, amended = floor.market.balance().margin, {floor.name: Decimal(price)}
        await floor.do(floor.operator, hudex.ApproveSettlement(segment=segment, prices=amended))
    verb, euros = found(r"You (\w+) EUR (\S+)", answer)
    assert floor.market.balance().margin - before == amount(euros) * (-1 if verb == "pay" else 1)
    return f"{verb} on day {len(prices)}"


OUTCOMES = {
    matching: {"filled", "stays in the book", "is cancelled"},
    checks: {"", "far_from_market", "sane_price", "price_collar", "bad_quantity"},
    otr: {"volume", "number", "no trade"},
    error: {"too_late", "asked", "cancelled"},
    size: {"base", "peak", "gas"},
    cascading: {"quarter", "season", "year"},
    margin: {"pay on day 1", "pay on day 2", "receive on day 1", "receive on day 2"},
}


async def carried_out(carry_out, seeds, rules):
    outcomes = set()
    for seed in seeds:
        question, situation = generate(carry_out.__name__, seed, load_rulebook(rules))
        assert situation.contract in question.text.en or carry_out is otr
        async with await hudex.LocalExchange.create(rules=rules, at=situation.at) as exchange:
            clients = [await exchange.connect(each) for each in ("alfa1", "beta1", "operator")]
            floor = Floor(exchange, clients, situation.contract)
            answer = question.choices[question.right]
            outcomes.add(await carry_out(floor, question.text.en, answer.en))
        for text in (question.text, answer, question.why):
            assert digits(text.en.replace("no trades", "0")) == digits(text.hu)
        assert len({each.en for each in question.choices}) == (1 if carry_out is otr else 4)
        assert question.accepts(str(amount(answer.en)) if question.typed else question.right)
    return outcomes


def digits(text):
    return Counter(re.findall(r"\d+", text))


@pytest.mark.parametrize("carry_out", OUTCOMES)
async def test_the_right_answer_is_what_an_exchange_does(carry_out):
    assert await carried_out(carry_out, SEEDS, "2021") >= OUTCOMES[carry_out]


@pytest.mark.parametrize("carry_out", OUTCOMES)
async def test_answers_follow_a_rulebook_with_other_figures(carry_out, own_rulebook):
    assert await carried_out(carry_out, range(5), own_rulebook)


@pytest.mark.parametrize("kind", KINDS)
async def test_a_situation_opens_with_its_orders_or_its_trades_in_place(kind):
    situation = generate(kind, 1, RULES).situation
    exchange, clients = await situation.open()
    async with exchange:
        market = clients["alfa1"].market
        has_book = bool(market.bids(situation.contract))
        assert (has_book, bool(market.fills)) == (
            kind in ("matching", "checks", "otr"),
            kind not in ("matching", "checks"),
        )


def test_a_series_is_the_same_every_time_and_has_every_kind():
    first, again, other = (list(islice(series(list(KINDS), s, RULES), 7)) for s in (5, 5, 6))
    assert first == again
    assert {each.id.split("/")[1] for each in first} == set(KINDS)
    assert not {each.text for each in first} & {each.text for each in other}


def test_no_question_hangs_on_how_a_warnings_distance_is_measured():
    for seed in range(40):
        question, situation = generate("checks", seed, RULES)
        ((_, price),) = deals(question.text.en)
        quotes = [step.price for _, step in situation.steps if isinstance(step, hudex.SubmitOrder)]
        threshold = amount(re.search(r"threshold of (\d+)%|$", question.why.en)[1] or "0")
        readings = {abs(price - q) * 100 / base >= threshold for q in quotes for base in (q, price)}
        assert len(readings) == 1


def test_a_rulebook_with_nothing_that_cascades_gives_no_such_question():
    products = {k: replace(v, listed=v.listed * ("month" in k)) for k, v in RULES.products.items()}
    rules = replace(RULES, products=products)
    assert list(series(["cascading"], 1, rules)) == []
    assert next(series(["cascading", "margin"], 1, rules)).id.startswith("generated/margin/")


async def test_a_tight_throttle_only_takes_longer():
    rules = with_threshold(RULES, "orders.messages_per_second", Decimal(2))
    question, situation = generate("otr", 1, rules)
    exchange, clients = await situation.open()
    async with exchange:
        ratios = clients["alfa1"].market.otr_by_contract()
    assert ratios[0].by_number == amount(question.choices[question.right].en)


def test_a_stored_question_is_shown_only_while_the_rules_bear_it_out():
    question, situation = generate("otr", 1, RULES)
    assert situation_of(question, RULES) == situation
    assert situation_of(question, replace(RULES, otr=replace(RULES.otr, update_weight=3))) is None
