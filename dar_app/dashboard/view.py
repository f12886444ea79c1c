"""What a page is given: the data and the settings, and the results that follow from them."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

import dar_core as dc
from dar_core.data.returns import ReturnData
from dar_core.levels import LEVELS
from dar_core.model.fit import Fit
from dar_core.phrases import quoted
from dar_core.risk.contract import Model
from dar_core.risk.result import Backtest
from dar_core.risk.schedule import default_first
from dar_core.validation.forecasts import Forecasts

from ..assessment import Assessment
from ..tables.series import preview_table
from ..text.formats import span
from ..text.units import Units, units_of_data
from . import sidebar, sources, ui, waiting
from .sidebar import Settings
from .sources import Source

_QUICK_REFIT = 20


@dataclass(frozen=True)
class View:
    source: Source
    settings: Settings
    chosen: str  # The label on a K or p that has seen the data.

    @property
    def data(self) -> ReturnData:
        """The data in the chosen period. Where there is none, the page says why and stops."""
        if self.source.data is None:
            prompt = "Upload a file of prices or returns in the sidebar, or start from its template."
            st.caption("There is no series to show yet.")
            problem = self.source.problem
            if self.source.asks:
                problem += " The choice is in the sidebar."
            self._notify(problem or prompt, "bad" if problem and not self.source.asks else "none")
            if self.source.preview is not None:
                st.html(preview_table(self.source.preview))
            st.stop()
        return self.source.data

    @property
    def period(self) -> str:
        return self.data.frequency.period

    @property
    def units(self) -> Units:
        return units_of_data(self.data)

    def heading(self, title: str, model: bool = True) -> None:
        """The title, what the page is about, and anything that may make its numbers wrong."""
        st.title(title)
        data, index = self.data, self.data.returns.index
        name = data.name if data.name == "S&P 500" else quoted(data.name)
        days = f", {span(index)}" if data.dated else ""
        parts = [
            f"{name} ({data.source})",
            f"{len(index):,} {data.frequency.adjective} {self.units.plural}{days}",
        ]
        if model:
            parts.append(self.settings.model.description + self.chosen)
        st.caption(ui.literal(" · ".join(parts)))
        if warnings := [text for text in (self.source.notice, *data.warnings) if text]:
            self._notify(" ".join(warnings), "fair")

    def backtest(self, model: Model | None = None, refit_every: int | None = None) -> Backtest:
        """The run at all three levels, so that the toggles only choose among them."""
        settings, data = self.settings, self.data
        model = model or settings.model
        arguments = (
            model,
            self._first(model),
            LEVELS,
            settings.window,
            refit_every or settings.refit_every,
        )
        quantile = settings.quantile if model.mixture_size else "residuals"
        slow = refit_every is None and settings.refit_every < _QUICK_REFIT
        return waiting.result(
            ("backtest", data.digest, data.kind, arguments, quantile),
            lambda progress: dc.backtest(data, *arguments, quantile=quantile, progress=progress),
            f"Fitting {model.name} on each window",
            size=len(data.returns) * (250 + 16 * model.free_parameters),
            offer=self._offer_longer_interval if slow else None,
        )

    def assess(self, forecasts: Forecasts, start: Any = None, end: Any = None) -> Assessment:
        """The forecasts with their tests and verdict, on all days or a period of them."""
        remarks = [self.source.notice] if self.source.notice else []
        if self.chosen:
            remarks.append(f"{self.chosen.strip(' ()')}: the backtest is not wholly out of sample.")
        size = self.settings.size
        waiting.result(
            ("verdict", forecasts, size, start, end),
            lambda _: forecasts.verdict(size, start, end),
            "Testing",
            size=2**12,
        )
        return Assessment(self.data, forecasts, size, start, end, tuple(remarks))

    def fit(self, run: Backtest, as_of: Any = None) -> Fit:
        return waiting.result(("fit", run, as_of), lambda _: run.fit_as_of(as_of), "Reading the fit")

    def _first(self, model: Model) -> Any:
        """Every model starts on the day that the sidebar's does."""
        own, index = self.settings.model, self.data.returns.index
        if self.settings.first is None and len(index) > max(own.fewest_returns, model.fewest_returns):
            return default_first(index, own.fewest_returns, self.settings.window)
        return self.settings.first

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
