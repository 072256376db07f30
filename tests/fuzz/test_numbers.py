import re

from hypothesis import given
from hypothesis import strategies as st

from hudex_desktop.i18n.numbers import NumberError, read_number
from tests.fuzz.mangling import assert_clear, fuzz, mangled

TYPED = ("74.50", "-0,05", "1 250 000", "250,000.5", "1.000,5", "+5")


@fuzz(300)
@given(mangled(TYPED), st.sampled_from(["price", "amount", "whole"]))
def test_a_typed_number_keeps_its_digits_or_is_refused(text, kind):
    try:
        number = read_number(text, kind)
    except NumberError as error:
        assert_clear(error)
    else:
        typed, read = (re.sub(r"\D", "", each).lstrip("0") for each in (text, f"{number:f}"))
        assert read == typed
