"""The record keeps the positions that each note concerns."""

import numpy as np
import pandas as pd

import dar_core as dc
from tests.workspaces import DAYS, PRICES, fund, one, workspace

DAY = DAYS[-1]


def recorded(space):
    """Run the last day, and return each note's positions by its code, as a new reader finds them."""
    one(space, DAY)
    return {note.code: set(note.positions) for note in dc.Workspace(space.folder).entry("F").notes}


def with_bad_tick(name):
    prices = PRICES.copy()
    prices.loc[DAYS[-3], name] *= 3
    return prices


def test_a_doubtful_day_names_the_position_whose_price_it_is(tmp_path):
    assert recorded(workspace(tmp_path, prices=with_bad_tick("JPM")))["doubtful-days"] == {"JPM"}


def test_a_doubt_on_the_benchmark_names_none_of_the_funds_positions(tmp_path):
    more = 'benchmark = "XOM"\nlimits = [{measure = "relative_var", max = 2}]'
    space = workspace(tmp_path, fund(more=more), prices=with_bad_tick("XOM"))
    assert recorded(space)["bad-ticks"] == set()


def test_a_last_close_that_is_left_out_names_its_position(tmp_path):
    space = workspace(tmp_path, fund(more=f'without = ["KO:{DAY:%Y-%m-%d}"]'))
    assert recorded(space)["last-close-left-out"] == {"KO"}


def test_missing_exchange_rates_name_every_position_in_that_currency(tmp_path):
    space = workspace(tmp_path, fund(more='base = "USD"\nrates = "rates.csv"'))
    pd.DataFrame(
        {"Ticker": ["AAPL", "JPM", "KO"], "Quantity": 1000, "Currency": ["USD", "AED", "AED"]}
    ).to_csv(tmp_path / "held.csv", index=False)
    rates = pd.Series(3.67 + 0.01 * np.sin(np.arange(len(DAYS))), DAYS, name="USDAED")
    rates.drop(DAYS[100:120]).to_csv(tmp_path / "rates.csv")
    assert recorded(space)["rates-missing"] == {"JPM", "KO"}
