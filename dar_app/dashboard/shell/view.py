"""What a page is given: the Spec and its data, and the way to wait on the page for their results."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dar_core.basics.notes import weightiest_first
from dar_core.basics.phrases import count, quoted
from dar_core.dar.fit import Fit
from dar_core.holdings.book import Portfolio
from dar_core.market.returns import ReturnData
from dar_core.risk.models import best_model
from dar_core.risk.models.dar_family import DarFamily, as_dar
from dar_core.risk.result import Backtest
from dar_core.runs.assessment import Assessment
from dar_core.runs.runner import Runner, Step
from dar_core.runs.sources import FromRecord, Reported
from dar_core.runs.spec import Spec
from dar_core.runs.subject import Subject
from dar_core.validation.forecasts import Forecasts
from dar_core.validation.verdict import Verdict

from ...tables.series import preview_table
from ...text.formats import span
from ...text.monitor import departure
from ...text.units import ShownUnits, units_of_data
from ..sources import choice
from ..sources.source import Loaded
from . import days_left_out, link, parameters, ui, waiting

_QUICK_REFIT = 20


@dataclass(frozen=True)
class View:
    spec: Spec
    loaded: Loaded
    _places_for_doubts: list[DeltaGenerator] = field(default_factory=list, compare=False)

    @property
    def subject(self) -> Subject:
        """Where there is none, the page says why and stops."""
        loaded = self.loaded
        if loaded.subject is None:
            st.caption("There is no series to show yet.")
            self._notify([loaded.problem], "none" if loaded.asks else "bad")
            self._say_what_is_left_out()
            choices, preview = st.columns([1, 1 if loaded.preview is None else 2.4], gap="large")
            if loaded.controls:
                with choices:
                    loaded.controls()
            if loaded.preview is not None:
                preview.html(preview_table(loaded.preview))
            st.stop()
        return loaded.subject

    @property
    def runner(self) -> Runner:
        return Runner(self.spec, self.subject, take=self._wait_for)

    @property
    def data(self) -> ReturnData:
        """The data in the chosen period, with their signs turned for a short position."""
        return self.runner.held

    @property
    def desk(self) -> Forecasts | None:
        return self.subject.desk

    @property
    def book(self) -> Portfolio | None:
        """The portfolio, where there is one. Asking never stops the page."""
        return self.loaded.subject.book if self.loaded.subject else None

    @property
    def model(self) -> DarFamily:
        """Only a fund can have another kind, and then the page says so and stops."""
        if (model := as_dar(self.spec.model)) is None:
            ui.message(f"This page is for the DAR models, and the fund's is {self.spec.model.name}.")
            st.stop()
        return model

    @property
    def is_fund_book(self) -> bool:
        """Whether the positions and the model are a fund's, which no control can change."""
        return self.loaded.entry is not None

    @property
    def is_fund_record(self) -> bool:
        """Whether the `desk`'s forecasts are those of a fund's record."""
        return isinstance(self.spec.source, FromRecord)

    @property
    def can_leave_out(self) -> bool:
        """A fund's days are left out in funds.toml, and reported forecasts keep all of theirs."""
        return not (self.is_fund_book or isinstance(self.spec.source, Reported))

    @property
    def levels(self) -> tuple[float, ...]:
        """Those shown. A run has all three, so that the toggles only choose among them."""
        return self.desk.levels if self.desk else tuple(link.get(parameters.SHOWN_LEVELS))

    @property
    def period(self) -> str:
        return self.data.frequency.period

    @property
    def units(self) -> ShownUnits:
        return units_of_data(self.data)

    def heading(
        self,
        title: str,
        about: Literal["data", "model", "forecasts"] = "forecasts",
        with_next: bool = False,
    ) -> None:
        """The title, what the page is about, and anything that may make its numbers wrong.

        A page ``with_next`` forecast shows the data's faults beside that instead.
        """
        if title:
            st.title(title)
        data, index, spec = self.data, self.data.returns.index, self.spec
        name = data.name if data.name == "S&P 500" else quoted(data.name)
        days = f", {span(index)}" if data.dated else ""
        cut = ", a part of the file" if any(note.code == "period-cut" for note in data.notes) else ""
        parts = [
            f"{name} ({data.source})" + (", held short" if data.short else ""),
            f"{len(index):,} {data.frequency.adjective} {self.units.plural}{days}{cut}",
        ]
        if about == "forecasts" and self.is_fund_record:
            parts.append("the forecasts that were recorded")
        elif about == "forecasts" and self.desk:
            parts.append(f"the file's own forecasts, {quoted(self.desk.name)}")
        elif about != "data":
            chosen = f" ({' and '.join(spec.chosen)} chosen on this sample)" if spec.chosen else ""
            parts.append(spec.model.description + chosen)
            if about == "forecasts" and spec.calibrate:
                parts[-1] += ", calibrated"
            if about == "forecasts" and spec.horizon > 1:
                parts.append(f"horizon of {count(spec.horizon, self.period)}")
        st.caption(ui.literal(" · ".join(parts)))
        warnings = weightiest_first(
            [*self.subject.notes, *data.warnings, *(self.desk.warnings if self.desk else ())]
        )
        self._say_what_is_left_out()
        on_days = [note for note in warnings if note.days]
        warnings = tuple(note for note in warnings if not note.days)
        if with_next and not self.desk:
            others = tuple(note for note in warnings if note not in data.faults)
            warnings = warnings if self.loaded.can_retry and not others else others
        if warnings:
            self._notify(warnings, "fair")
        if about == "forecasts" and not self.desk:
            self._places_for_doubts.append(st.container())  # The run will say what they change.
        else:
            days_left_out.warnings(on_days, self.can_leave_out)
        if self.loaded.controls:
            self.loaded.controls()

    def assessment(self) -> Assessment:
        if not self.desk:
            self._require_ranges()
        with ui.stopping_on_refusal():
            assessment = self.runner.assess()
        notes = weightiest_first([*assessment.data_warnings, *assessment.warnings])
        if self._places_for_doubts and (on_days := [note for note in notes if note.days]):
            with self._places_for_doubts.pop():
                days_left_out.warnings(on_days, self.can_leave_out)
                if self.is_fund_book:
                    st.caption("A fund's days are left out under “without” in funds.toml.")
        entry = self.loaded.entry
        if entry and self.spec.horizon == 1 and (text := departure(entry, self.runner.backtest())):
            ui.message(text, "fair")
        return assessment

    def one_period_run(self) -> Backtest:
        self._require_ranges()
        with ui.stopping_on_refusal():
            return self.runner.one_period()

    def verdict(self, assessment: Assessment) -> Verdict:
        """Wait for the tests. The assessment's other figures then come at once."""
        spec = assessment.spec
        key = "verdict", assessment.forecasts, spec.size, spec.test_from, spec.test_to
        return waiting.result(key, lambda _: assessment.verdict, "Testing", size=2**12)

    def fit(self, run: Backtest, as_of: Any = None) -> Fit:
        return waiting.result(("fit", run, as_of), lambda _: run.fit_as_of(as_of), "Reading the fit")

    def _say_what_is_left_out(self) -> None:
        days_left_out.in_force(self.spec.without, self.can_leave_out)

    def _wait_for(self, step: Step) -> Any:
        slow = step.refit_every == self.spec.refit < _QUICK_REFIT and not self.is_fund_book
        offer = partial(self._offer_longer_interval, step) if slow else None
        return waiting.wait_for(*step[:4], offer=offer)

    def _require_ranges(self) -> None:
        if not self.spec.model.needs_ranges or self.data.ranges is not None:
            return
        other = best_model(self.data).family
        ui.message(
            f"The {self.model.family} needs each day's high and low. {self.data.no_ranges} The {other} "
            "does without them.",
            "fair",
        )
        st.button(
            f"Use {other}", on_click=link.choose, args=[(parameters.MODEL, other)], type="primary"
        )
        st.stop()

    def _offer_longer_interval(self, step: Step) -> None:
        """A page may wait for several slow models in turn, and each button needs a key of its own."""
        label = f"Refit every {_QUICK_REFIT} {self.period}s instead"
        st.button(
            label,
            key=f"_quicker-{hash(step.key)}",
            on_click=link.choose,
            args=[(parameters.REFIT, _QUICK_REFIT)],
        )

    def _notify(self, sentences: Sequence[str], tone: str) -> None:
        if not self.loaded.can_retry:
            ui.messages(sentences, tone)
            return
        notice, button = st.columns([5, 1], vertical_alignment="center")
        with notice:
            ui.messages(sentences, tone)
        button.button("Retry Yahoo", on_click=choice.retry, width="stretch")
