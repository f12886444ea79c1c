"""A fund, as its table in funds.toml describes it."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from ..basics.levels import LEVELS
from ..holdings.positions import Positions
from ..limits.measures import Limit
from ..risk.models import MODELS
from ..runs.sources import FromFile, FromPositions
from ..runs.spec import Spec

FILE = "funds.toml"
DATE = "{date}"


@dataclass(frozen=True)
class Sheet:
    """A file of positions. ``reading`` has further arguments of `read_positions`."""

    path: str
    reading: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Fund:
    """The fields are the keys of its table. Paths are as written there, relative to the workspace."""

    name: str
    positions: Sheet
    prices: FromFile | Literal["yahoo", "sample"] = "yahoo"
    base: str | None = None
    value: float | None = None
    benchmark: Sheet | str | None = None
    limits: tuple[Limit, ...] = ()
    rates: FromFile | None = None
    shocks: tuple[str, ...] = ()
    holidays: frozenset[datetime.date] = frozenset()
    model: str = "pooled"
    calibrate: bool = True
    refit_every: int | None = None
    fill_history: bool = True
    without: tuple[str, ...] = ()

    def source(self, positions: Positions) -> FromPositions:
        return FromPositions(
            positions,
            self.prices,
            self.value if positions.measure == "weight" else None,
            base=self.base,
            rates=self.rates,
            fill_history=self.fill_history,
        )

    def spec(self, positions: Positions) -> Spec:
        """The run of these positions on all the prices that there are."""
        limited = [limit.level for limit in self.limits if limit.measure in ("var", "es")]
        return Spec(
            self.source(positions),
            MODELS[self.model],
            levels=(*LEVELS, *limited),
            refit_every=self.refit_every,
            calibrate=self.calibrate,
            shocks=self.shocks,
            without=self.without,
        )

    def limits_on(self, measure: str) -> list[Limit]:
        return [limit for limit in self.limits if limit.measure == measure]


def usual_refit(returns: int) -> int:
    """Days between fits. The longer the history, the less one day adds, and the more a fit costs."""
    return 5 if returns < 750 else 20 if returns < 2500 else 60


def source_of(spec: Spec) -> FromPositions:
    assert isinstance(spec.source, FromPositions)
    return spec.source


def placed(spec: Spec, folder: Path) -> Spec:
    """A fund's Spec with its paths in the workspace. The record keeps them relative, so it can move."""

    def within(file: Any) -> Any:
        if not isinstance(file, FromFile):
            return file
        return replace(file, path=str(folder / Path(file.path).expanduser()))

    source = source_of(spec)
    return replace(
        spec, source=replace(source, prices=within(source.prices), rates=within(source.rates))
    )
