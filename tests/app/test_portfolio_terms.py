"""The folded columns of a typed book, its base currency and its own exchange rates."""

import io

import pandas as pd
import pytest

import dar_core as dc
from dar_app.dashboard.portfolio import positions
from dar_app.dashboard.portfolio.rows import Held, Row
from dar_app.dashboard.portfolio.terms import link_texts, read_term, with_linked_terms
from dar_app.output.positions_file import positions_csv
from tests.app.test_dashboard import start, text, visit
from tests.app.test_portfolio_page import QUICK, upload

TYPED = Held((Row("KO", 5e5), Row("My: bond", 2e5), Row("Cash", 1e5)))
TERMS = [
    "KO:hedged:True",
    "My: bond:kind:bond",
    "My: bond:proxy:^TNX",
    "My: bond:duration:6.5",
    "Cash:kind:cash",
]
LINK = {"prices": "Sample", "from": "2020-01-01", **QUICK}


def test_terms_survive_the_link_and_the_download():
    held = with_linked_terms(TYPED, TERMS, refusals := [])
    assert list(link_texts(held)) == TERMS and not refusals
    bond = dc.read_positions(io.StringIO(positions_csv(held.positions()))).listing[1]
    assert (bond.name, bond.kind, bond.proxy, bond.duration) == ("My: bond", "bond", "^TNX", 6.5)
    assert held.with_terms(held.rows[0], {"hedged": False}).terms.keys() == {
        ("My: bond", None),
        ("Cash", None),
    }


@pytest.mark.parametrize(
    "term", ["KO:kind:swap", "KO:currency:euro", "KO:delta:much", "XOM:kind:cash", "KO"]
)
def test_a_term_that_cannot_be_used_is_said_not_to_be(term):
    assert with_linked_terms(TYPED, [term], refusals := []) == TYPED and "was not used" in refusals[0]


def test_a_duration_takes_either_decimal_mark():
    assert [read_term("duration", cell) for cell in ("4,125", "4.125", "", None)] == [
        4.125,
        4.125,
        None,
        None,
    ]


def test_the_template_reads_back_with_a_row_of_each_kind():
    sheet = dc.read_positions(io.StringIO(positions.template()))
    assert sheet.base == "EUR" and set(sheet.rows["kind"]) == {"security", "future", "bond", "cash"}


def test_typed_foreign_cash_moves_with_the_visitors_own_rates():
    app = start(
        held=["KO:1", "Cash:1000000"], terms=["Cash:kind:cash", "Cash:currency:USD"], base="eur", **LINK
    )
    assert app.query_params["base"] in ("EUR", ["EUR"])
    prices = dc.sample_prices()["2020":]
    official = dc.exchange_rates()["USD"].reindex(prices.index).ffill()
    own = official * pd.Series([1.0, 1.004] * len(prices))[: len(prices)].to_numpy()
    before = app.metric[0].value
    upload(app, "rates", own.rename("EURUSD").to_csv())
    run = dc.backtest(1e6 * (1 / own).pct_change().dropna(), refit_every=200)
    shown = float("".join(filter(str.isdigit, app.metric[0].value)))
    assert app.metric[0].value != before and shown == pytest.approx(-run.next_quantiles[0.01], rel=2e-3)
    assert "at your own rates" in text(visit(app, "portfolio"))
