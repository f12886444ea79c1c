"""``dar-risk validate``: test a desk's own forecasts, with no model fitted."""

from argparse import Namespace

import dar_core as dc
from dar_core.desk.layout import Levels
from dar_core.desk.reader import ForecastFile
from dar_core.phrases import quoted

from ..assessment import Assessment
from ..book.folder import Folder
from ..book.task import outcome_of
from ..output.csv_files import forecasts_template_csv
from ..output.json_files import FORMAT, as_json, backtest_results
from . import paths, terminal
from .printout import backtest_text


def run(options: Namespace) -> int:
    if options.template:
        print(forecasts_template_csv(), end="")
        return 0
    if options.file is None:
        raise dc.DataError("Name a file of outcomes beside their VaR. --template prints an example.")
    paths.require_file(options.file)
    file = ForecastFile(options.file, options.dayfirst, options.sheet, options.decimal)
    records = file.read(
        options.outcome, _levels(options.var), options.losses, options.kind, options.unit
    )
    folder = Folder(options.out, [options.file]) if options.out else None
    results = []
    for data, forecasts, _ in records:
        assessment = Assessment(
            data, forecasts, options.size, options.since, options.until, with_rules=options.rules
        )
        terminal.describe(data)
        terminal.warn(text for text in assessment.warnings if text not in data.warnings)
        if folder:
            stem = folder.stem(data.name if len(records) == 1 else forecasts.name)
            folder.save(stem, data.digest, outcome_of(assessment, files=True, report=True))
            terminal.say(f"Wrote {folder.path / stem}-report.html, with the forecasts and the results.")
        if options.json:
            results.append(backtest_results(assessment))
        else:
            print(backtest_text(assessment), end="\n\n" if len(records) > 1 else "\n")
    if options.json:
        many = {"format": FORMAT, "version": dc.__version__, "models": results}
        print(as_json(results[0] if len(results) == 1 else many), end="")
    return 0


def _levels(given: list[str]) -> Levels:
    if len(given) == 1 and "=" not in given[0]:
        return given[0]
    if bare := [text for text in given if "=" not in text]:
        raise dc.DataError(f"--var {quoted(bare[0])} names no column. Write each as HEADER=LEVEL.")
    return {text.rpartition("=")[0]: text.rpartition("=")[2] for text in given} or None
