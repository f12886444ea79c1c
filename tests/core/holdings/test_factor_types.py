"""Whether a proxy is a price or a yield is said by the user or by its name, and is otherwise asked."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_app.output.positions_file import positions_csv
from tests.core.holdings.test_as_held import DAYS, PRICES, book_of, notes, same

YIELD = pd.Series(3 + np.random.default_rng(9).normal(0, 0.05, len(DAYS)).cumsum(), DAYS)
LOSS = -70_000 * YIELD.diff().iloc[1:]


def bond(name, series, stated="", duration=7):
    sheet = (
        "Name,Symbol,Kind,Amount,Currency,Proxy,Proxy type,Duration | AAA,AAA,security,1000000,USD,,,"
        f" | B,,bond,1000000,USD,{name},{stated},{duration}"
    )
    return book_of(sheet, "USD", PRICES.assign(**{name: series}))


def fund(price):
    return price * np.exp(-6 * (YIELD - YIELD.iloc[-1]) / 100)


@pytest.mark.parametrize("price", [0.9, 23, 110])
@pytest.mark.parametrize(
    "name",
    [
        *(
            "GOVT",
            "HYLD",
            "High Yield",
            "Treasury 7-10Y",
            "Rate hedged ETF",
            "iShares 20 Year Treasury",
        ),
        *("US Treasury 10Y Index", "US High Yield Index", "Bund 10Y future"),
        *("Short Term Hi Yield", "Euro Yield Plus Acc", "Fixed Rate Bond Trust", "Lyxor 10Y"),
    ],
)
def test_a_fund_at_any_price_is_asked_about_and_can_be_named_a_price(name, price):
    assert bond(name, fund(price)).left_out["B"].code == "factor-type-unknown"
    for stated, duration in ("price", 7), ("", ""):
        book = bond(name, fund(price), stated, duration)
        same(book.by_position["B"], 1e6 * fund(price).pct_change().iloc[1:])
        assert not book.warnings


@pytest.mark.parametrize(
    "name",
    ["^TNX", "JP10Y", "Bund yield", "SR_10Y", "EUR swap 7", "GDBR10", "Acme yield", "10Y Treasury"],
)
@pytest.mark.parametrize("shift", [0, 70, -3])
def test_a_series_that_is_named_as_a_yield_is_one_at_any_level(name, shift):
    book = bond(name, YIELD + shift)
    same(book.by_position["B"], LOSS)
    assert not book.warnings


def test_an_unnamed_series_is_a_yield_by_the_users_word_or_by_being_no_price():
    same(bond("BUND", YIELD, "yield").by_position["B"], LOSS)
    same(bond("BUND", YIELD - 3).by_position["B"], LOSS)
    assert "Duration" in bond("BUND", YIELD, "yield", "").left_out["B"]
    assert notes(bond("BUND", YIELD, duration=""))["proxy-may-be-a-yield"].positions == ("B",)


@pytest.mark.parametrize(
    ("name", "stated", "scale"),
    [
        ("JP10Y", "Yield (bp)", 100),
        ("JP10Y", "yield in decimals", 0.01),
        ("JP10Y (bps)", "", 100),
        ("X", "%", 1),
    ],
)
def test_a_stated_unit_is_obeyed_without_a_warning(name, stated, scale):
    book = bond(name, scale * YIELD, stated)
    same(book.by_position["B"], LOSS)
    assert not book.warnings
    assert dc.read_positions(positions_csv(book.recipe.positions).encode()).holdings[1].proxy_type == (
        book.recipe.positions.holdings[1].proxy_type
    )


def test_a_unit_that_cannot_be_percent_is_asked_about_or_flagged():
    assert bond("JP10Y", 10 * (YIELD - 1.5)).left_out["B"].code == "factor-unit-unknown"
    in_decimals = bond("JP10Y", YIELD / 100)
    same(in_decimals.by_position["B"], LOSS)
    assert [note.code for note in in_decimals.warnings] == ["yield-unit-assumed"]


def test_a_proxy_has_one_type():
    sheet = (
        "Name,Symbol,Kind,Amount,Proxy,Proxy type,Duration | A,,bond,1,X,yield,7 | B,,bond,1e6,X,{},7"
    )
    same(book_of(sheet.format(""), None, PRICES.assign(X=YIELD)).by_position["B"], LOSS)
    for text, refusal in ("price", "is both"), ("curve", "is no Proxy type"):
        with pytest.raises(dc.DataError, match=refusal):
            book_of(sheet.format(text), None, PRICES.assign(X=YIELD))


def test_a_shock_in_basis_points_takes_no_cheap_fund_for_a_yield():
    book = dc.portfolio(PRICES.assign(GOVT=fund(4), **{"Bund yield": YIELD}), {"AAA": 100})
    with pytest.raises(dc.DataError, match="bp are for yields"):
        book.shock("GOVT +100 bp")
    assert np.isfinite(book.shock("Bund yield +100 bp")["AAA"])
