"""One portfolio, ready to be put through any crisis."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from ...basics.errors import DataError
from ...market.rates import Rates, ecb_rates
from ...market.returns import ReturnData
from ..assembly import PortfolioInputs
from ..factors.history import History
from ..factors.series import Prices
from ..holding import DERIVATIVES
from ..revaluation import Exposures
from .betas import Market
from .episodes import EPISODES, Episode, Replay, replay
from .shocked_factors import ShockedFactors
from .shocks import Shocked, under_shocks
from .wording import Scenario

NO_DATES = "These data have no dates, so no crisis can be found in them. Add a column of dates."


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
        self._market, held = Market(history), exposures.table
        lines = [line for line in recipe.positions.lines if line.key in held.index]
        factors = held["factor"].to_dict()
        stood_in = [
            line.key
            for line in lines
            if line.row.kind not in DERIVATIVES and factors[line.key] not in ("", line.own)
        ]
        self._stood_in = pd.Series(held.index.isin(stood_in), held.index)
        self.has_options = any(line.row.kind == "option" for line in lines)
        self.has_durations = bool(self._market.is_yield.any())

    def replay(self, when: Episode) -> Replay:
        found = replay(self._exposures, self._market, self._stood_in, when)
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
