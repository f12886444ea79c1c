"""Notes are sentences with a code and a weight."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.basics.notes import weightiest_first


def test_a_note_is_still_the_plain_text_that_programs_expect():
    note = dc.Note("gaps", "There are gaps.", dc.Weight.DOUBT)
    assert note == "There are gaps." and json.dumps([note]) == '["There are gaps."]'
    copy = pickle.loads(pickle.dumps(note))
    assert (copy.code, copy.text, copy.weight, copy.serious) == ("gaps", note, dc.Weight.DOUBT, True)


def test_what_changes_a_portfolios_figure_comes_first():
    prices = dc.sample_prices()["2021":].assign(
        KO=lambda table: table["KO"].mask(table.index > "2022-11")
    )
    positions = dc.Positions({"KO": 0.5, "JPM": 0.4, "ABSENT": 0.1}, "weight")
    with pytest.warns(dc.DataWarning):
        book = dc.portfolio(prices, positions)
    codes = [note.code for note in weightiest_first(reversed(book.notes))]
    assert codes == ["coverage", "stale-prices", "position-left-out", "weights", "main-risk-missing"]


def test_every_warning_of_a_run_its_fit_and_a_desk_has_a_code(sp500):
    run = dc.backtest(sp500[:120], start=60, window=100)
    assert [note.code for note in run.warnings][:2] == ["growing-window", "small-window"]
    assert "short-sample" in [note.code for note in run.fit_as_of().warnings]
    outcomes = sp500[:300].mask(np.arange(300) == 9)
    desk = dc.Forecasts(outcomes, pd.DataFrame({0.01: -0.015}, outcomes.index), warnings=("Mine.",))
    assert [note.code for note in desk.warnings] == ["other", "missing-days"]
