"""Each instrument in scenarios, and one that only this file defines."""

import ast
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import dar_core as dc
from dar_core.holdings.factors.scenarios import RiskFactor, Scenarios
from dar_core.holdings.instruments import INSTRUMENTS, KINDS, Instrument, Position
from tests.core.holdings.test_as_held import DAYS, DOLLAR, MOVES, PRICES, RATES, book_of, same


@pytest.fixture
def straddles():
    @dataclass(frozen=True)
    class Straddle(Instrument):
        """At the money, and about to expire."""

        kind = "straddle"
        underlying: RiskFactor
        strike: float

        @classmethod
        def position(cls, holding, market):
            underlying = market.stand_in(holding).factor
            return Position(cls(underlying, market.level(underlying)), holding.row.size)

        def factors(self):
            return frozenset({self.underlying})

        def value(self, scenarios):
            return np.abs(scenarios.level(self.underlying) - self.strike)

        def exposure(self, today):
            return self.strike

    yield book_of("Name,Symbol,Kind,Quantity,Proxy | AAA,AAA,security,100, | S,,straddle,-10,SPX", None)
    del INSTRUMENTS[Straddle.kind]


def test_a_new_instrument_gets_its_var_contribution_and_stress_loss(straddles):
    """Ten straddles are sold at a strike of 5,000, beside 20,000 of a share."""
    book, own = straddles, -50_000 * MOVES["SPX"].abs()
    same(book.by_position["S"], own)
    assert book.amounts.to_dict() == pytest.approx({"AAA": 20_000, "S": 0}, abs=1e-6)
    assert (book.gross, book.value, book.coverage) == pytest.approx((70_000, 20_000, 1))

    model = dc.HistoricalSimulation(window=200)
    var = np.sort((own + 20_000 * MOVES["AAA"]).iloc[-200:])[9]
    parts = book.contributions(model, 0.05)
    assert parts["quantile"].sum() == pytest.approx(var) and parts.at["S", "quantile"] < 0.5 * var
    assert book.standalone(model, 0.05).at["S", "quantile"] == pytest.approx(
        np.sort(own.iloc[-200:])[9]
    )

    for move in -0.2, 0.2:
        assert book.shock({"SPX": move}, follow=False).to_list() == pytest.approx([0, -10_000])
    change = PRICES["SPX"].iloc[200] / PRICES["SPX"].iloc[100] - 1
    assert book.replay(DAYS[100], DAYS[200])["S"] == pytest.approx(-50_000 * abs(change))


def test_a_new_instrument_can_be_traded_grouped_and_saved(straddles):
    same(straddles.after({"S": 25_000}).by_position["S"], straddles.by_position["S"] / 2)
    assert list(straddles.contributions(dc.EWMA(), by="kind").index) == ["Security", "Straddle"]
    spec = dc.Spec(dc.FromPositions(straddles.recipe.positions))
    assert dc.Spec.from_json(spec.to_json()) == spec


EVERY_KIND = (
    "Name,Symbol,Kind,Amount,Currency,Price,Proxy,Duration,Delta,Notional,Base currency"
    " | AAA,AAA,security,1000,USD,,,,,,EUR | B 2030,,bond,2000,USD,,DGS10,5,,,EUR"
    " | ESZ4,,future,-400000,USD,,,,,,EUR | Put,,option,30,USD,6,AAA,,-0.4,,EUR"
    " | Cash,,cash,500,USD,,,,,,EUR | Swap,,other,-20,USD,,SPX,,,7000,EUR | Euros,,cash,90,EUR,,,,,,EUR"
)


def test_every_kind_has_its_value_and_its_pnl():
    book = book_of(EVERY_KIND)
    assert {type(held.instrument).kind for held in book.exposures.positions.values()} == set(KINDS)
    assert book.value == pytest.approx(1000 + 2000 + 30 + 500 - 20 + 90)
    worth_and_profit = {
        "AAA": (1000, 1000 * MOVES["AAA"]),
        "B 2030": (2000, -2000 * 5 * PRICES["DGS10"].diff().iloc[1:] / 100),
        "ESZ4": (0, -400_000 * MOVES["SPX"]),
        "Put": (30, -0.4 * 30 / 6 * 200 * MOVES["AAA"]),
        "Cash": (500, 0),
        "Swap": (-20, 7000 * MOVES["SPX"]),
    }
    for key, (worth, profit) in worth_and_profit.items():
        same(book.by_position[key], (worth + profit) * (1 + DOLLAR) - worth)


def test_a_factors_kind_says_how_its_level_moves():
    book = book_of(EVERY_KIND)
    past = Scenarios(book.exposures.levels, book.history.moves)
    same(past.level(RiskFactor("price", "AAA")), 200 * (1 + MOVES["AAA"]))
    same(past.level(RiskFactor("rate", "DGS10")), 0.04 + PRICES["DGS10"].diff().iloc[1:] / 100)
    same(past.level(RiskFactor("fx", "USD")), (1 + DOLLAR) / RATES["USD"].iloc[-1])


def test_nothing_after_the_reader_compares_a_rows_kind():
    root = Path(dc.__file__).parents[1]
    reading = root / "dar_core" / "readers", root / "dar_core" / "holdings" / "positions.py"
    comparing = [
        f"{path.name}:{node.lineno}"
        for folder in ("dar_core", "dar_app", "pages")
        for path in (root / folder).rglob("*.py")
        if not any(map(path.is_relative_to, reading))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Compare)
        and ".kind" in ast.unparse(node)
        and any(isinstance(part, ast.Constant) and part.value in KINDS for part in ast.walk(node))
    ]
    assert comparing == []


@pytest.fixture
def pair():
    @dataclass(frozen=True)
    class Pair(Instrument):
        """Long its Proxy and as short the series under Against, in euros."""

        kind = "pair"
        long: RiskFactor
        short: RiskFactor
        money: float
        euro = RiskFactor("fx", "EUR")

        @classmethod
        def further_factors(cls, row):
            return (RiskFactor("price", dict(row.details)["Against"]),)

        @classmethod
        def position(cls, holding, market):
            legs = market.stand_in(holding).factor, *cls.further_factors(holding.row)
            return Position(cls(*legs, market.per_size(np.nan)), holding.row.size)

        def factors(self):
            return frozenset({self.long, self.short, self.euro})

        def value(self, scenarios):
            spread = scenarios.move(self.long) - scenarios.move(self.short)
            return self.money * spread * scenarios.growth(self.euro)

        def exposure(self, today):
            return self.money

    yield
    del INSTRUMENTS[Pair.kind]


@pytest.mark.parametrize("base", ["EUR", "USD", None])
def test_a_new_instrument_may_have_several_series_and_terms_of_its_own(pair, base):
    rows = "P,,pair,100,AAA,SPX | P,,pair,-100,AAA,BBB.DE | Q,,pair,1,AAA,GONE"
    book = book_of(f"Name,Symbol,Kind,Amount,Proxy,Against | {rows}", base)
    euro = RATES["USD"].pct_change().iloc[1:] if base == "USD" else 0
    same(book.pnl.returns, 100 * (MOVES["BBB.DE"] - MOVES["SPX"]) * (1 + euro))
    assert "GONE" in book.left_out["Q"]
