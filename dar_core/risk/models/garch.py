"""GARCH benchmarks, fitted by the arch package. It is imported only when one of them runs."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...basics.arrays import Floats, Ints
from ...basics.errors import DataError
from ...basics.notes import CAVEAT, Note
from ...dar.outlook import Tails
from ...dar.series import varies
from ...runtime.progress import Progress
from ..contract import DEFAULT_OPTIONS, Model, Options, Predictions, fits_frame
from ..schedule import Schedule

_DISTRIBUTIONS = {"normal": "normal", "t": "t", "skewt": "skewed t"}
_FEWEST_FREEDOM = 2.06  # arch's bound is 2.05.
_NAMES = {"alpha[1]": "alpha1", "gamma[1]": "gamma", "beta[1]": "beta", "eta": "nu"}


@dataclass(frozen=True)
class GARCH(Model):
    """GARCH(1,1) by maximum likelihood. The forecast takes the fitted law's quantile and shortfall.

    Parameters
    ----------
    distribution
        "t", "skewt" (Hansen's) or "normal".
    leverage
        Make it GJR-GARCH.
    autoregression
        An AR(1) mean in the place of a constant one.

    A fit takes some tens of milliseconds, so give `backtest` a ``refit_every`` such as 20.
    """

    distribution: str = "t"
    _: KW_ONLY
    leverage: bool = False
    autoregression: bool = False

    fewest_returns = 100
    slow = True
    horizon_rule = "adds up its forecasts of each period's mean and variance, under its one-period law"

    def __post_init__(self) -> None:
        if self.distribution not in _DISTRIBUTIONS:
            raise DataError(
                f"There is no distribution {self.distribution!r}. "
                f"Choose from {', '.join(_DISTRIBUTIONS)}."
            )

    @property
    def name(self) -> str:
        equation = "GJR-GARCH" if self.leverage else "GARCH"
        return f"{equation} {_DISTRIBUTIONS[self.distribution]}"

    @property
    def description(self) -> str:
        return f"{self.name} with {'an AR(1)' if self.autoregression else 'a constant'} mean, by arch"

    def forecasts(
        self,
        returns: Floats,
        schedule: Schedule,
        levels: tuple[float, ...],
        progress: Progress,
        options: Options = DEFAULT_OPTIONS,
    ) -> Predictions:
        starts, stops = schedule.starts, schedule.stops
        usable, untils = varies(returns, starts, stops), [*stops[1:], schedule.length + 1]
        if not usable[0]:
            raise DataError("The first window's returns are nearly constant. Start forecasting later.")
        rows, days, good, done = [], [], None, 0
        work = stops - starts + 2000  # A fit costs about as much again as 2,000 returns do.
        total = int(work.sum())
        for i, (start, stop, until) in enumerate(zip(starts, stops, untils, strict=True)):
            progress(done, total)
            fit = _Fit(self, returns, start, stop, levels) if usable[i] else None
            converged = fit is not None and fit.converged
            if converged or good is None or not good.converged:
                good = fit or good
            assert good is not None
            days += [good.forecast(day) for day in range(stop, until)]
            rows.append((good.params, good.loglik, converged, good.start, good.stop))
            done += int(work[i])
        params, *columns = zip(*(rows[i] for i in schedule.fit_of_day), strict=True)
        quantiles, shortfalls, sds = map(np.array, zip(*days, strict=True))
        fits = fits_frame(pd.DataFrame(params), *map(np.array, columns))
        collapsed = sum(row[0].get("nu", math.inf) < _FEWEST_FREEDOM for row in rows)
        warning = (
            f"In {collapsed:,} of {len(rows):,} fits the degrees of freedom fall to about 2, as "
            "they do on many zero returns. The VaR of those days may be far too small."
        )
        warnings = (Note("freedom-floor", warning, CAVEAT),) if collapsed else ()
        return Predictions(quantiles, shortfalls, sds, fits, warnings)

    def ahead(
        self,
        returns: Floats,
        made: Predictions,
        rows: Ints,
        levels: tuple[float, ...],
        horizon: int,
        options: Options = DEFAULT_OPTIONS,
    ) -> Tails:
        if horizon == 1:
            return super().ahead(returns, made, rows, levels, horizon, options)
        names = ["constant", "phi1", "omega", "alpha1", "gamma", "beta"]
        params = made.fits.iloc[rows].reindex(columns=names, fill_value=0.0).to_numpy(float)
        constant, phi, omega, alpha, gamma, beta = params.T
        first_mean = constant + phi * returns[rows + len(returns) - len(made.fits)]
        mean, variance = first_mean, made.volatility[rows] ** 2
        total_mean, total_variance = np.zeros((2, len(rows)))
        for left in range(horizon, 0, -1):
            total_mean += mean
            # Through the autoregression, a shock also moves the periods that are left.
            total_variance += variance * sum(phi**lag for lag in range(left)) ** 2
            mean, variance = constant + phi * mean, omega + (alpha + gamma / 2.0 + beta) * variance
        sds = np.sqrt(total_variance)
        quantiles, shortfalls = (
            (total_mean + sds / made.volatility[rows] * (values[rows].T - first_mean)).T
            for values in (made.quantiles, made.shortfalls)
        )
        return Tails(quantiles, shortfalls, sds)


class _Fit:
    """One window's fit, in the returns' units, and its variance recursion beyond the window."""

    def __init__(
        self, model: GARCH, returns: Floats, start: int, stop: int, levels: tuple[float, ...]
    ) -> None:
        from arch import univariate

        from .garch_fit import Volatility, maximise_likelihood

        scale = float(returns[start:stop].std())
        volatility = Volatility(o=int(model.leverage))
        laws: dict[str, Any] = {
            "normal": univariate.Normal,
            "t": univariate.StudentsT,
            "skewt": univariate.SkewStudent,
        }
        law = laws[model.distribution]()
        with np.errstate(all="ignore"):
            fit = maximise_likelihood(
                returns[start:stop] / scale, model.autoregression, volatility, law
            )
        shapes = fit.params[len(fit.params) - law.num_params :]
        self._quantiles = np.asarray(law.ppf(np.array(levels), shapes))
        self._shortfalls = np.array(
            [_tail_mean(law, shapes, *tail) for tail in zip(levels, self._quantiles, strict=True)]
        )
        names = ["constant", "phi1"] if model.autoregression else ["constant"]
        names += [
            _NAMES.get(name, name) for name in volatility.parameter_names() + law.parameter_names()
        ]
        self.params = dict(zip(names, fit.params.tolist(), strict=True))
        self.params["constant"] *= scale
        self.params["omega"] *= scale**2
        self.start, self.stop = start, stop
        days = len(fit.variances)
        self.loglik = fit.loglik - days * math.log(scale)
        # The optimiser can report success from far below where a constant variance would stand.
        plausible = fit.loglik > -0.5 * days * (math.log(2.0 * math.pi) + 1.05)
        self.converged = bool(fit.succeeded and plausible)
        self._returns, self._day = returns, stop - 1
        self._variance = (scale * np.sqrt(fit.variances[-1])) ** 2

    def forecast(self, day: int) -> tuple[Floats, Floats, float]:
        """The quantiles, shortfalls and volatility of a day. Days must be asked for in order."""
        p = self.params
        while self._day < day:
            shock = self._returns[self._day] - self._mean(self._day)
            response = p["alpha1"] + (p.get("gamma", 0.0) if shock < 0 else 0.0)
            self._variance = p["omega"] + max(response, 0.0) * shock**2 + p["beta"] * self._variance
            self._day += 1
        mean, sd = self._mean(day), math.sqrt(self._variance)
        return mean + sd * self._quantiles, mean + sd * self._shortfalls, sd

    def _mean(self, day: int) -> float:
        return float(self.params["constant"] + self.params.get("phi1", 0.0) * self._returns[day - 1])


def _tail_mean(law: Any, shapes: Floats, level: float, quantile: float) -> float:
    """The mean below the quantile. arch's formula divides by zero at a skewness of 1 or -1."""
    with np.errstate(all="ignore"):
        mean = law.partial_moment(1, quantile, shapes) / level
        if not math.isfinite(mean):
            mean = law.ppf((np.arange(2000) + 0.5) / 2000 * level, shapes).mean()
    return float(mean)
