"""What a page is given: the data and the settings, and the results that follow from them."""

from dataclasses import dataclass
from typing import Any, Literal

import streamlit as st

import dar_core as dc
from dar_core.basics.levels import LEVELS
from dar_core.basics.phrases import count, quoted
from dar_core.dar.fit import Fit
from dar_core.market.returns import ReturnData
from dar_core.risk.contract import Model
from dar_core.risk.models import best_model
from dar_core.risk.models.dar_family import fits_mixture
from dar_core.risk.result import Backtest
from dar_core.risk.schedule import default_first
from dar_core.runs.rivals import first_shared_day
from dar_core.validation.forecasts import Forecasts

from ..assessment import Assessment
from ..tables.series import preview_table
from ..text.formats import span
from ..text.units import Units, units_of_data
from . import sidebar, sources, ui, waiting
from .sidebar import Settings
from .source import Source

INTERVAL = 0.9
_QUICK_REFIT = 20


@dataclass(frozen=True)
class View:
    source: Source
    settings: Settings
    chosen: str  # The label on a K or p that has seen the data.

    @property
    def data(self) -> ReturnData:
        """The data in the chosen period. Where there is none, the page says why and stops."""
        source = self.source
        if source.data is None:
            st.caption("There is no series to show yet.")
            self._notify(source.problem, "none" if source.asks else "bad")
            choices, preview = st.columns([1, 1 if source.preview is None else 2.4], gap="large")
            if source.controls:
                with choices:
                    source.controls()
            if source.preview is not None:
                preview.html(preview_table(source.preview))
            st.stop()
        return source.data

    @property
    def desk(self) -> Forecasts | None:
        """The desk's own forecasts, where the source has them."""
        return self.source.desk[0].forecasts if self.source.desk else None

    @property
    def levels(self) -> tuple[float, ...]:
        return self.desk.levels if self.desk else self.settings.levels

    def heading(self, title: str, about: Literal["data", "model", "forecasts"] = "forecasts") -> None:
        """The title, what the page is about, and anything that may make its numbers wrong."""
        if title:
            st.title(title)
        data, index, settings = self.data, self.data.returns.index, self.settings
        name = data.name if data.name == "S&P 500" else quoted(data.name)
        days = f", {span(index)}" if data.dated else ""
        parts = [
            f"{name} ({data.source})" + (", held short" if data.short else ""),
            f"{len(index):,} {data.frequency.adjective} {self.units.plural}{days}",
        ]
        if about == "forecasts" and self.desk:
            parts.append(f"the file's own forecasts, {quoted(self.desk.name)}")
        elif about != "data":
            parts.append(settings.model.description + self.chosen)
            if about == "forecasts" and settings.calibrate:
                parts[-1] += ", calibrated"
            if about == "forecasts" and settings.horizon > 1:
                parts.append(f"horizon of {count(settings.horizon, self.period)}")
        st.caption(ui.literal(" · ".join(parts)))
        warnings = self.source.notice, *data.warnings, *(self.desk.warnings if self.desk else ())
        if text := " ".join(dict.fromkeys(filter(None, warnings))):
            self._notify(text, "fair")
        if self.source.controls:
            self.source.controls()

    def forecasts(self) -> Forecasts:
        """What the pages test: the desk's own forecasts, or else the model's."""
        return self.desk or self.backtest()

    @property
    def period(self) -> str:
        return self.data.frequency.period

    @property
    def units(self) -> Units:
        return units_of_data(self.data)

    def backtest(self, model: Model | None = None, refit_every: int | None = None) -> Backtest:
        """The run, calibrated and at the horizon as the sidebar says. Neither of those refits."""
        settings, run = self.settings, self.one_period_run(model, refit_every)
        if settings.horizon == 1 and not settings.calibrate:
            return run
        return waiting.result(
            ("as set", run, settings.calibrate, settings.horizon),
            lambda _: (run.calibrated() if settings.calibrate else run).over(settings.horizon),
            f"Forecasting with {run.name}",
            size=200 * len(run.outcomes),
        )

    def one_period_run(self, model: Model | None = None, refit_every: int | None = None) -> Backtest:
        """The run at all three levels, so that the toggles only choose among them."""
        settings, data = self.settings, self.data
        model = model or settings.model
        if model.needs_ranges and data.ranges is None:
            self._offer_closes_only(model)
        arguments = (
            model,
            self._first(model),
            tuple(sorted({*LEVELS, *self.levels})),
            settings.window,
            refit_every or settings.refit_every,
        )
        quantile = settings.quantile if fits_mixture(model) else "residuals"
        slow = refit_every is None and settings.refit_every < _QUICK_REFIT
        return waiting.result(
            ("backtest", data.digest, data.kind, data.short, arguments, quantile),
            lambda progress: dc.backtest(data, *arguments, quantile=quantile, progress=progress),
            f"Fitting {model.name} on each window",
            size=len(data.returns) * 500,
            offer=self._offer_longer_interval if slow else None,
        )

    def assess(self, forecasts: Forecasts, start: Any = None, end: Any = None) -> Assessment:
        """The forecasts with their tests and verdict, on all days or a period of them."""
        remarks = [self.source.notice] if self.source.notice else []
        if self.chosen and forecasts is not self.desk:
            remarks.append(f"{self.chosen.strip(' ()')}: the backtest is not wholly out of sample.")
        size = self.settings.size
        waiting.result(
            ("verdict", forecasts, size, start, end),
            lambda _: forecasts.verdict(size, start, end),
            "Testing",
            size=2**12,
        )
        return Assessment(
            self.data,
            forecasts,
            size,
            start,
            end,
            tuple(remarks),
            position=self.settings.position,
            book=self.source.book,
        )

    def fit(self, run: Backtest, as_of: Any = None) -> Fit:
        return waiting.result(("fit", run, as_of), lambda _: run.fit_as_of(as_of), "Reading the fit")

    def _first(self, model: Model) -> Any:
        """Every model starts on the day that the sidebar's does."""
        if self.source.desk:
            return first_shared_day(self.source.desk[0])
        own, index = self.settings.model, self.data.returns.index
        if self.settings.first is None and len(index) > max(own.fewest_returns, model.fewest_returns):
            return default_first(index, own.fewest_returns, self.settings.window)
        return self.settings.first

    def _offer_closes_only(self, model: Model) -> None:
        other = best_model(self.data).family
        ui.message(
            f"The {self.settings.model.family} needs each day's high and low. {self.data.no_ranges} The {other} does "
            "without them.",
            "fair",
        )
        st.button(f"Use {other}", on_click=sidebar.apply, kwargs={"model": other}, type="primary")
        st.stop()

    def _offer_longer_interval(self) -> None:
        label = f"Refit every {_QUICK_REFIT} {self.period}s instead"
        st.button(label, on_click=sidebar.apply, kwargs={"refit": _QUICK_REFIT})

    def _notify(self, text: str, tone: str) -> None:
        if not self.source.can_retry:
            ui.message(text, tone)
            return
        notice, button = st.columns([5, 1], vertical_alignment="center")
        with notice:
            ui.message(text, tone)
        button.button("Retry Yahoo", on_click=sources.retry, width="stretch")
