"""The work on one series. It touches no file, so a worker needs no shared disk."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any, NamedTuple

import dar_core as dc
from dar_core.basics.days import Day
from dar_core.basics.levels import check_levels
from dar_core.market.returns import ReturnData
from dar_core.risk.backtest import check_settings
from dar_core.risk.contract import Model
from dar_core.risk.intervals import check_interval
from dar_core.runtime.progress import Progress

from ..assessment import Assessment
from ..output.csv_files import forecasts_csv
from ..output.json_files import as_json, backtest_results

FORECASTS, REPORT = "forecasts.csv", "report.html"


@dataclass(frozen=True)
class Plan:
    """The settings that all series share. Bad ones are refused at once, not series by series."""

    model: Model
    start: Day | None
    levels: tuple[float, ...]
    window: int | None
    refit_every: int
    quantile: str
    size: float
    with_rules: bool = False
    calibrate: bool = False
    horizon: int = 1
    position: float | None = None
    interval: float | None = None

    def __post_init__(self) -> None:
        check_levels(self.levels)
        check_settings(self.model, self.window, self.refit_every, self.quantile, None, self.horizon)
        check_interval(self.interval, self.model.has_fit)

    @property
    def short(self) -> bool:
        return self.position is not None and self.position < 0

    def assess(
        self, data: ReturnData, jobs: int | None = 1, progress: Progress | None = None
    ) -> Assessment:
        arguments = self.model, self.start, self.levels, self.window, self.refit_every
        run = dc.backtest(
            data.shorted() if self.short else data,
            *arguments,
            quantile=self.quantile,
            calibrate=self.calibrate,
            horizon=self.horizon,
            jobs=jobs,
            progress=progress,
        )
        return Assessment(
            data,
            run,
            self.size,
            with_rules=self.with_rules,
            position=self.position,
            interval=self.interval,
        )

    def key(self, data: ReturnData) -> str:
        """A digest of all that a series' results depend on."""
        about = dc.__version__, self, data.digest, data.name, data.reading, data.notes
        return hashlib.sha256(ascii(about).encode()).hexdigest()


class Task(NamedTuple):
    number: int
    data: ReturnData
    plan: Plan
    files: bool
    report: bool


class Outcome(NamedTuple):
    """The results as JSON would give them, and the other files' texts by the ends of their names."""

    results: dict[str, Any]
    files: dict[str, str]


def carry_out(task: Task) -> Outcome | str:
    """The outcome, or why there is none. No one series can stop the book."""
    try:
        return outcome_of(task.plan.assess(task.data), task.files, task.report)
    except dc.DataError as error:
        return str(error)
    except Exception as error:
        return f"The backtest broke on this series ({error!r}). Please report it."


def outcome_of(assessment: Assessment, files: bool, report: bool) -> Outcome:
    texts = {FORECASTS: forecasts_csv(assessment.forecasts)} if files else {}
    if report:
        from ..output.report import report_html

        texts[REPORT] = report_html(assessment)
    return Outcome(json.loads(as_json(backtest_results(assessment))), texts)
