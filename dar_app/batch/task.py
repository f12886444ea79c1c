"""The work on one series. It touches no file, so a worker needs no shared disk."""

import json
from typing import Any, NamedTuple

import dar_core as dc
from dar_core.basics.notes import Failure
from dar_core.runs.assessment import Assessment
from dar_core.runs.runner import Runner
from dar_core.runs.spec import Spec
from dar_core.runs.subject import Subject

from ..output import table_files
from ..output.csv_files import forecasts_csv
from ..output.json_files import as_json, backtest_results

FORECASTS, REPORT = "forecasts.csv", "report.html"
TABLES = "tests.csv", "tests.tex"  # They come with the report.


class Task(NamedTuple):
    number: int
    spec: Spec
    subject: Subject
    files: bool = False
    report: bool = False

    @property
    def key(self) -> str:
        return self.spec.key(self.subject.data)


class Outcome(NamedTuple):
    """The results as JSON would give them, and the other files' texts by the ends of their names."""

    results: dict[str, Any]
    files: dict[str, str]


def assess(task: Task) -> Assessment:
    """On one core, since a worker's neighbours use the others."""
    return Runner(task.spec, task.subject, jobs=1).assess()


def carry_out(task: Task) -> Outcome | Failure:
    """The outcome, or why there is none. No one series can stop the batch."""
    try:
        return outcome_of(assess(task), task.files, task.report)
    except dc.DataError as error:
        return Failure("not-run", str(error))
    except Exception as error:
        return Failure("not-run", f"The backtest broke on this series ({error!r}). Please report it.")


def outcome_of(assessment: Assessment, files: bool, report: bool) -> Outcome:
    texts = {FORECASTS: forecasts_csv(assessment.forecasts)} if files else {}
    if report:
        from ..output.report import report_html

        texts |= {REPORT: report_html(assessment), **table_files.tests(assessment).files}
    return Outcome(json.loads(as_json(backtest_results(assessment))), texts)
