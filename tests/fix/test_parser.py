"""Properties of the parser, over any bytes and any cutting of the stream."""

from contextlib import suppress
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hudex_engine.transports.fix import dictionary, wire
from hudex_engine.transports.fix.messages import Message, RejectError
from tests.fix.plain import SOH, completed
from tests.support import shared

TEXT = st.text(st.characters(blacklist_characters=SOH, blacklist_categories=["Cs"]), max_size=12)
VALUES = st.one_of(TEXT, st.sampled_from(["1", "2", "Y", "0.5", "20210719", "20210719-09:00:00"]))
KINDS = st.sampled_from(sorted(dictionary.BODIES))
TAGS = st.sampled_from([each for each in dictionary.BY_TAG if each not in (10, 93, 95, 354)])
PAIRS = st.lists(st.tuples(TAGS, VALUES), max_size=12)


def framed(kind, pairs):
    return completed("".join(f"{t}={v}{SOH}" for t, v in [(8, "FIX.4.4"), (35, kind), *pairs]))


def pieces(stream, cuts):
    framer, ends = wire.Framer(), sorted(each % (len(stream) + 1) for each in cuts)
    chunks = (stream[a:b] for a, b in zip([0, *ends], [*ends, len(stream)]))
    return [piece for chunk in chunks for piece in framer.feed(chunk)]


@settings(max_examples=200, deadline=None)
@given(
    st.lists(st.tuples(st.binary(max_size=9).filter(lambda e: b"8" not in e), KINDS, PAIRS)),
    st.lists(st.integers(0)),
)
def test_every_message_comes_out_whole_between_any_noise_however_it_is_cut(sent, cuts):
    stream, found = b"".join(noise + framed(*rest) for noise, *rest in sent), []
    for piece in pieces(stream, cuts):
        with suppress(wire.GarbledError):
            found.append(wire.parse(piece)[2:-1])
    assert found == [[(35, kind), *pairs] for _, kind, pairs in sent]


@settings(max_examples=300, deadline=None)
@given(KINDS, PAIRS, st.integers(0), st.integers(1, 255))
def test_no_changed_byte_goes_unnoticed(kind, pairs, place, change):
    frame = bytearray(framed(kind, pairs))
    frame[place % len(frame)] ^= change
    with pytest.raises(wire.GarbledError):
        wire.parse(bytes(frame))


@settings(max_examples=500, deadline=None)
@given(KINDS, st.data())
def test_a_message_is_rejected_or_has_all_that_is_required(kind, data):
    body = dictionary.BODIES[kind]
    tags = [*body, *(tag for each in body.values() for tag in each.entries or ())]
    header = [(34, "1"), (49, "a"), (56, "b"), (52, "20210719-09:00:00")]
    pairs = data.draw(st.lists(st.tuples(st.sampled_from(tags), VALUES), max_size=8))
    with suppress(RejectError, wire.GarbledError):
        message = Message(wire.parse(framed(kind, header + pairs)))
        message.check()
        assert {each.field.name for each in body.values() if each.is_required} <= {*message.fields}


@pytest.mark.parametrize("data", [b"9=16385\x01", b"9=5\x01" + b"x" * 20_000])
def test_a_message_past_the_limit_is_refused_without_waiting_for_its_end(data):
    with pytest.raises(wire.TooLongError):
        list(wire.Framer().feed(b"8=FIX.4.4\x01" + data))


def test_an_id_that_is_no_utf_8_is_rejected():
    def checked(fields):
        Message(
            wire.parse(
                wire.frame(
                    b"35=H|34=1|49=a|56=b|52=20210719-09:00:00|".replace(b"|", b"\x01") + fields
                )
            )
        ).check()

    with pytest.raises(RejectError, match="Incorrect data format for value: ClOrdID"):
        checked(b"11=R\xe91\x01")
    checked("11=Ré1\x01".encode())


def test_our_dictionary_agrees_with_the_standards_where_they_overlap():
    root = ElementTree.parse(shared("data/fix/FIX44.xml")).getroot()
    theirs = {int(each.get("number")): each for each in root.find("fields")}
    blocks = {each.get("name"): each for each in root.find("components")}

    def places(parent):
        for each in parent:
            yield from places(blocks[each.get("name")]) if each.tag == "component" else [each]

    def compare(layout, parent, is_group=False):
        known = {each.get("name"): each for each in places(parent)}
        ours = [each for tag, each in layout.items() if tag in theirs]
        order = [list(known).index(each.field.name) for each in ours]
        assert not is_group or (order == sorted(order) and order[0] == 0), parent.get("name")
        for each in ours:
            compare(each.entries or {}, known[each.field.name], bool(each.entries))

    later = {"447": {"N", "P"}, "452": {"122"}}
    for tag, field in dictionary.BY_TAG.items():
        if tag <= dictionary.LAST_STANDARD_TAG:
            assert (theirs[tag].get("name"), theirs[tag].get("type")) == field[1:3]
            values = {each.get("enum") for each in theirs[tag]} | later.get(str(tag), set())
            assert {*field.values} <= values, field.name
    messages = {each.get("msgtype"): each for each in root.find("messages")}
    assert {*messages} | {"n"} == dictionary.STANDARD_TYPES
    for kind, body in dictionary.BODIES.items():
        assert messages[kind].get("name") == dictionary.MESSAGE_NAMES[kind]
        compare(body, messages[kind])
