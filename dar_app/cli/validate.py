"""``dar-risk validate``: test a desk's own forecasts, with no model fitted."""

from argparse import Namespace

import dar_core as dc
from dar_core.basics.phrases import quoted
from dar_core.runs.assessment import Assessment
from dar_core.runs.runner import Runner
from dar_core.runtime.atomic import write_atomically

from ..batch.folder import RANKING, Folder
from ..batch.task import outcome_of
from ..output.csv_files import forecasts_template_csv
from ..output.json_files import FORMAT, as_json, backtest_results
from . import flags, inputs, terminal
from .printout import backtest_text
from .ranking import Ranking, ranking_text, rankings, rankings_csv


def run(options: Namespace) -> int:
    if options.template:
        print(forecasts_template_csv(), end="")
        return 0
    if options.file is None and options.fund is None:
        raise dc.DataError("Name a file of outcomes beside their VaR. --template prints an example.")
    if options.reports and not options.out:
        raise dc.DataError("--reports needs a folder. Name one with --out.")
    spec = flags.validate_spec(options)
    subject = inputs.load(spec)
    folder = Folder(options.out, [options.file] if options.file else []) if options.out else None
    runners = [Runner(spec, own, options.jobs, terminal.with_progress) for own in subject.each_record()]
    assessments = [runner.assess() for runner in runners]
    _describe(assessments)
    ranked = rankings(runners, options.level)
    if folder:
        _save(folder, assessments, ranked, options.reports)
    if options.json:
        results = [backtest_results(assessment) for assessment in assessments]
        many = {"format": FORMAT, "version": dc.__version__, "models": results}
        whole = results[0] if len(results) == 1 else many
        print(as_json(whole | {"rankings": [ranking.results for ranking in ranked]}), end="")
    else:
        print(*map(backtest_text, assessments), *map(ranking_text, ranked), sep="\n\n")
    return 0


def _describe(assessments: list[Assessment]) -> None:
    """How each model was read. What holds for all of them is said once."""
    remarks = [
        dict.fromkeys(own.data.notes, "Note")
        | dict.fromkeys((*own.data.warnings, *own.warnings), "Warning")
        for own in assessments
    ]
    shared = {text: word for text, word in remarks[0].items() if all(text in own for own in remarks)}
    for assessment, own in zip(assessments, remarks, strict=True):
        terminal.say(assessment.data.reading)
        for text in [text for text in own if text not in shared]:
            terminal.say(f"{own[text]} on {quoted(assessment.forecasts.name)}: {text}")
    for text, word in shared.items():
        terminal.say(f"{word}: {text}")


def _save(folder: Folder, assessments: list[Assessment], ranked: list[Ranking], reports: bool) -> None:
    alone = len(assessments) == 1
    for assessment in assessments:
        data = assessment.data
        stem = folder.stem(data.name if alone else assessment.forecasts.name)
        folder.save(
            stem, assessment.spec.key(data), outcome_of(assessment, files=True, report=alone or reports)
        )
        folder.drop_ranking()
    if alone:
        terminal.say(f"Wrote {folder.path / stem}-report.html, with the forecasts and the results.")
    else:
        more = "" if reports else " Add --reports for a report of each."
        terminal.say(f"Wrote the files of {len(assessments):,} models to {folder.path}.{more}")
    if ranked:
        write_atomically(folder.path / RANKING, rankings_csv(ranked))
