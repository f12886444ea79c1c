"""Notes on a portfolio's calendar and on its stress tests name the positions that they concern."""

import pandas as pd

import dar_core as dc
from dar_core.holdings.stress.wording import scenario
from tests.fake_yahoo import random_closes

A, B = (random_closes(400, seed=seed).tz_localize(None) for seed in (0, 1))


def positions_by_code(notes):
    return {note.code: note.positions for note in notes}


def test_holidays_name_only_the_positions_whose_market_was_shut():
    book = dc.portfolio({"A": A, "B": B.drop(B.index[200])}, {"A": 100, "B": 100})
    assert positions_by_code(book.notes)["holidays"] == ("B",)


def test_weekend_moves_name_the_position_that_trades_every_day():
    days = pd.date_range(A.index[0], A.index[-1])
    coin = pd.Series(random_closes(len(days), seed=2).to_numpy(), days)
    book = dc.portfolio({"A": A, "COIN": coin}, {"A": 100, "COIN": 100})
    assert positions_by_code(book.notes)["weekend-moves"] == ("COIN",)


def test_a_shock_names_the_position_that_has_no_beta():
    book = dc.portfolio({"A": A, "B": B.iloc[250:]}, {"A": 100, "B": 100})
    outside = {"OLD": random_closes(400, seed=3).tz_localize(None).iloc[:250]}
    shocked = book.tester.shock(scenario("OLD -10%"), outside=outside)
    assert positions_by_code(shocked.notes)["shock-no-beta"] == ("B",)
