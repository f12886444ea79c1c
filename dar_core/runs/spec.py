"""The one description of a run. Flags, links and Python all say what to do through it."""

import datetime
import hashlib
import json
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from numbers import Integral, Real
from typing import Any, cast, get_args

import numpy as np

from ..basics.days import Day, day_label, parse_day
from ..basics.errors import DataError, require_whole
from ..basics.levels import LEVELS, check_levels
from ..basics.phrases import listed, quoted
from ..holdings.analytics.groups import column_named
from ..holdings.stress.episodes import episode
from ..holdings.stress.wording import scenario
from ..holdings.trading import Trades, as_trades
from ..market.omissions import as_omissions
from ..market.returns import ReturnData
from ..risk.backtest import check_settings
from ..risk.contract import Model
from ..risk.intervals import check_interval
from ..risk.models import MODELS
from ..risk.models.dar import DAR
from ..version import VERSION
from . import stored_spec
from .sources import FromPositions, FromSample, Reported, Source

RIVALS_REFIT = 20


@dataclass(frozen=True)
class Spec:
    """What to run, on which data, and how to judge it. It holds no result.

    Attributes
    ----------
    source
        A `FromYahoo`, `FromSample`, `FromFile`, `FromDesk`, `FromRecord` or `FromPositions`.
    model, start, levels, window, quantile, calibrate, horizon
        As in `backtest`. Beside a desk's forecasts they describe our own models.
    refit_every
        As in `backtest`. By default it is 1, or 20 beside a desk's forecasts.
    since, until
        The period of the data. Yahoo and the sample of closes start in 2005 by default.
    position
        The money held, negative for a short. Of values that are amounts already, only its sign counts.
    interval
        Such as 0.9: a bootstrap interval on the next forecast.
    chosen
        Those of the model's sizes, "K" and "p", that were chosen on the days tested.
    shocks, follow, replay
        For the stress test: the words of each scenario, whether what they do not name follows, and
        two dates to replay beside the named episodes.
    size, test_from, test_to, rules
        The size of the tests, the days tested, and whether to add the supervisors' counts.
    rivals, slow_refit_every
        The models of a comparison, by their names on the command line, or None for all; and the refit
        interval of those that are slow.
    trades, hedge
        Amounts or `Quantity` by name to try on a portfolio, and an instrument whose best hedge is
        added to them.
    by
        The column of a portfolio's sheet, or "currency", by which its risk is grouped too.
    without
        Days to leave out of the data, as in `ReturnData.without`.
    """

    source: Source = field(default_factory=FromSample)
    model: Model = field(default_factory=DAR)
    _: KW_ONLY
    since: str | None = None
    until: str | None = None
    position: float | None = None
    start: Day | None = None
    levels: tuple[float, ...] = LEVELS
    window: int | None = None
    refit_every: int | None = None
    quantile: str = "residuals"
    calibrate: bool = False
    horizon: int = 1
    interval: float | None = None
    chosen: tuple[str, ...] = ()
    size: float = 0.05
    test_from: Day | None = None
    test_to: Day | None = None
    rules: bool = False
    rivals: tuple[str, ...] | None = None
    slow_refit_every: int = RIVALS_REFIT
    trades: Trades = ()
    hedge: str | None = None
    by: str | None = None
    shocks: tuple[str, ...] = ()
    follow: bool = True
    replay: tuple[Any, Any] | None = None
    without: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        """Give each value one form, so that two descriptions of one run are equal."""
        days = "since", "until", "start", "test_from", "test_to"
        forms: dict[str, Any] = {name: _plain_day(getattr(self, name)) for name in days}
        forms |= {"levels": check_levels(self.levels), "chosen": tuple(self.chosen)}
        forms["trades"] = as_trades(self.trades)
        forms["without"] = tuple(map(str, as_omissions(self.without)))
        forms["hedge"] = None if self.hedge is None else str(self.hedge).strip() or None
        if self.refit_every is None:
            forms["refit_every"] = usual_refit(self.source)
        if isinstance(self.position, Real):
            forms["position"] = float(self.position)
        forms["shocks"] = (
            (self.shocks,) if isinstance(self.shocks, str | Mapping) else tuple(self.shocks)
        )
        if self.replay is not None:
            forms["replay"] = tuple(map(_plain_day, self.replay))
        if self.rivals is not None:
            forms["rivals"] = tuple(dict.fromkeys(self.rivals))
        for name, value in forms.items():
            object.__setattr__(self, name, value)

    @property
    def short(self) -> bool:
        return self.position is not None and self.position < 0

    @property
    def refit(self) -> int:
        """``refit_every``, which is never None once the Spec is made."""
        assert self.refit_every is not None
        return self.refit_every

    @property
    def stresses(self) -> bool:
        """Whether it asks for more of the stress test than the named episodes."""
        return bool(self.shocks or self.replay)

    def check(self) -> None:
        """Refuse settings that no data could rescue, before any are read."""
        if not isinstance(self.source, Source):
            kinds = listed([kind.__name__ for kind in get_args(Source)], last="or")
            raise DataError(f"The source is a {kinds}, not {quoted(repr(self.source))}.")
        check_settings(self.model, self.window, self.refit, self.quantile, None, self.horizon)
        for words in self.shocks:
            if not isinstance(words, str):
                raise DataError('A Spec takes its shocks in words, such as "S&P 500 -20%".')
            scenario(words)
        if self.replay is not None:
            episode(*(self.replay if len(self.replay) == 2 else (None, None)))
        check_interval(self.interval, self.model.has_fit)
        require_whole("refit interval", self.slow_refit_every, 1)
        if self.position is not None and not (
            isinstance(self.position, float) and np.isfinite(self.position)
        ):
            raise DataError(f"The position is an amount, negative for a short, not {self.position!r}.")
        if unknown := [quoted(name) for name in self.rivals or () if name not in MODELS]:
            raise DataError(f"There is no model {unknown[0]}. Choose from {', '.join(MODELS)}.")
        if isinstance(self.source, FromPositions) and self.position is not None:
            raise DataError("A portfolio's positions give its size and side. Leave the position out.")
        if not isinstance(self.source, FromPositions):
            if self.trades or self.hedge or self.by is not None:
                raise DataError("Trades, a hedge and a grouping are for a portfolio. Give positions.")
        elif self.by is not None:
            column_named(self.source.positions, self.by)
        if isinstance(self.source, Reported) and self.without:
            raise DataError(
                "No day can be left out of forecasts that were reported: the supervisors count them "
                "all. Correct a wrong outcome in the file."
            )
        own = self.since, self.until, self.start, self.position
        if isinstance(self.source, Reported) and (own != (None,) * 4 or self.horizon != 1):
            raise DataError(
                "A desk's file brings its own days, position and horizon. Leave those out, and choose "
                "the days tested with test_from and test_to."
            )

    def to_json(self) -> str:
        return stored_spec.to_json(self)

    @classmethod
    def from_json(cls, text: str | bytes) -> "Spec":
        """The Spec that `to_json` wrote. A model of your own must have been imported."""
        return cast(Spec, stored_spec.from_json(text, cls))

    def key(self, data: ReturnData) -> str:
        """A digest of all that the results on these data depend on, wherever their file lies."""
        about = [VERSION, stored_spec.stored(self, without={"path"})]
        about += [data.digest, data.name, data.reading, data.notes]
        return hashlib.sha256(json.dumps(about, sort_keys=True).encode()).hexdigest()


def usual_refit(source: Source) -> int:
    """Beside a desk's forecasts several models are fitted, and none needs to be fitted daily."""
    return RIVALS_REFIT if isinstance(source, Reported) else 1


def _plain_day(day: Day | None) -> str | int | None:
    """Text stays as it is, since a year or a month can stand for its first day or its last."""
    if isinstance(day, Integral):
        return int(day)
    if isinstance(day, datetime.date | np.datetime64):
        return day_label(parse_day(day))
    return day
