"""One portfolio, ready to be put through any crisis."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import CAVEAT, Note
from ...market.rates import Rates, ecb_rates
from ...market.returns import ReturnData
from ..assembly import PortfolioInputs
from ..factors.history import History
from ..factors.series import Prices
from ..valuation import Exposures
from .betas import Market
from .episodes import EPISODES, Episode, Replay, replay
from .shocked_factors import ShockedFactors
from .shocks import Shocked, under_shocks
from .wording import Scenario

NO_DATES = "These data have no dates, so no crisis can be found in them. Add a column of dates."
_ON_DURATIONS = Note(
    "stress-bonds", "Bonds move by their duration alone, with no convexity and no other spread.", CAVEAT
)


class Tester:
    def __init__(
        self,
        pnl: ReturnData,
        exposures: Exposures | None,
        history: History | None,
        recipe: PortfolioInputs | None,
        coverage: float | None,
    ) -> None:
        if exposures is None or history is None or recipe is None:
            raise DataError("This Portfolio was put together by hand. Make it with portfolio().")
        if not pnl.dated:
            raise DataError(NO_DATES)
        self._pnl, self._exposures, self._recipe = pnl, exposures, recipe
        self._coverage = coverage or 1.0
        self._market = Market(history)

    @property
    def notes(self) -> list[Note]:
        """What the instruments' models miss in moves as large as these."""
        concerned: dict[Note, list[str]] = {}
        for key, position in self._exposures.positions.items():
            if note := position.instrument.in_stress:
                concerned.setdefault(note, []).append(key)
        for factor, keys in self._exposures.holders.items():
            if factor.kind == "rate":
                concerned.setdefault(_ON_DURATIONS, []).extend(keys)
        return [Note(note.code, note, note.weight, positions=keys) for note, keys in concerned.items()]

    def replay(self, when: Episode) -> Replay:
        found = replay(self._exposures, self._market, when)
        return replace(found, coverage=found.coverage * self._coverage)

    def episodes(self) -> pd.DataFrame:
        rows = [
            (*found.episode, found.pnl, found.coverage, found.proxied)
            for found in map(self.replay, EPISODES)
        ]
        columns = ["episode", "start", "end", "pnl", "coverage", "proxied"]
        return pd.DataFrame(rows, columns=columns).set_index("episode")

    def shock(
        self,
        asked: Scenario,
        follow: bool = True,
        outside: Prices | None = None,
        ecb: Callable[[], Rates] = ecb_rates,
    ) -> Shocked:
        """``outside`` has the prices of shocked series that the portfolio's own prices lack."""
        more = {} if outside is None else outside
        known = ShockedFactors(self._market, self._recipe, self._pnl.currency, more, ecb)
        return under_shocks(self._exposures, self._market, self._pnl.returns, known, asked, follow)
