"""Numbers as people type them."""

import pytest

import dar_core as dc
from dar_core.readers.cells.typed import typed_number


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("800,000", 8e5),
        ("600.000", 6e5),
        ("400k", 4e5),
        ("(200,000)", -2e5),
        ("(1.1m)", -1.1e6),
        ("1234,56", 1234.56),
        ("2.500.000", 2.5e6),
        ("1'250'000.50", 1_250_000.5),
        ("−€ 2,5 Mio.", -2.5e6),
        ("12,50,000", 1.25e6),
        ("0.125", 0.125),
        ("1234.567", 1234.567),
        ("1.250e6", 1.25e6),
        ("1bn", 1e9),
    ],
)
def test_money_means_the_same_in_any_language(text, value, mark):
    assert typed_number(text, mark) == value


def test_the_language_decides_only_what_could_be_either():
    assert [typed_number("1.250", mark, money=False) for mark in ".,"] == [1.25, 1250]
    assert [typed_number("1,250m", mark) for mark in ".,"] == [1.25e9, 1.25e6]
    assert typed_number("12,5 %", money=False, percent=True) == 12.5


@pytest.mark.parametrize(
    "text", ["", "abc", "5%", "1,2,3", "1e30", "1e999", "nan", "4kk", "1k5", "3m 2"]
)
def test_what_is_no_amount_is_refused(text):
    with pytest.raises(dc.DataError, match="250k"):
        typed_number(text)
