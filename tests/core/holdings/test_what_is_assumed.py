"""What a portfolio says of its own guesses."""

import io

import pytest

import dar_core as dc

PRICES = dc.sample_prices()["2021":]


def book(sheet, **more):
    return dc.portfolio(PRICES, dc.read_positions(io.StringIO(sheet)), **more)


@pytest.mark.parametrize("currency", ["", "GBP"])
def test_a_currency_that_is_only_the_proxys_is_warned_of(currency):
    sheet = f"Ticker,Amount (EUR),Proxy,Currency\nKO,500,,USD\nNEWCO,300,JPM,{currency}\n"
    warned = " ".join(book(sheet, currencies={"JPM": "USD"}).warnings)
    assert ("taken to be its Proxy's, USD" in warned) == (not currency)


def test_the_weights_sum_has_the_cash_and_not_the_futures():
    sheet = "Name,Symbol,Kind,Weight,Proxy\nKO,KO,security,80%,\nCash,,cash,20%,\nF1,,future,-50%,JPM\n"
    assert "add up to 100.0%" in next(note for note in book(sheet).notes if note.code == "weights")
