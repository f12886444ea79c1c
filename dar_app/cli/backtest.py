"""``dar-risk backtest``: one series in full, or a book of them in summary."""

from argparse import Namespace
from dataclasses import replace
from itertools import chain, islice

import dar_core as dc
from dar_core.runtime.cluster import open_workers

from ..batch.folder import Folder
from ..batch.runner import Entry, run_book
from ..batch.summary import summary_row
from ..batch.task import Plan, outcome_of
from ..output.json_files import FORMAT, as_json, backtest_results
from . import inputs, paths, positions, terminal, values
from .printout import backtest_text, book_text


def run(options: Namespace) -> int:
    plan = Plan(
        inputs.model(options),
        options.start,
        tuple(options.levels),
        options.window,
        options.refit_every,
        options.quantile,
        options.size,
        options.rules,
        options.calibrate,
        options.horizon,
        options.position,
        options.interval,
    )
    if options.reports and not options.out:
        raise dc.DataError("--reports needs a folder. Name one with --out.")
    given, options.files = options.files, paths.expand(options.files, terminal.say)
    read = [*given, *options.files, *filter(None, [options.positions])]
    folder = Folder(options.out, read) if options.out else None
    if book := positions.load(options, options.files, options.position):
        terminal.warn(values.backtest_doubts(options, book.pnl.dated))
        return _one(Entry("portfolio", book.pnl), replace(plan, position=None), folder, options, book)
    entries = inputs.entries(options)
    first = list(islice(entries, 2))
    dated = any(entry.data is not None and entry.data.dated for entry in first)
    terminal.warn(values.backtest_doubts(options, dated or len(first) > 1))
    if len(first) == 1:
        return _one(first[0], plan, folder, options)

    with (
        open_workers(options.jobs, options.scheduler, terminal.say) as workers,
        terminal.progress_bar("Backtesting") as progress,
    ):
        rows = run_book(
            chain(first, entries), plan, workers, folder, options.reports, terminal.say, progress
        )
    if options.json:
        print(as_json({"format": FORMAT, "version": dc.__version__, "series": rows}), end="")
    else:
        print(book_text(rows, plan))
    failed = sum(row["status"] == "failed" for row in rows)
    return 2 if failed == len(rows) else min(failed, 1)


def _one(
    entry: Entry,
    plan: Plan,
    folder: Folder | None,
    options: Namespace,
    book: dc.Portfolio | None = None,
) -> int:
    if entry.data is None:
        raise dc.DataError(entry.problem)
    if options.scheduler:
        with open_workers(None, options.scheduler, terminal.say) as workers:
            ((_, assessment),) = workers.map(plan.assess, [entry.data])
    else:
        with terminal.progress_bar("Fitting") as progress:
            assessment = plan.assess(entry.data, options.jobs, progress)
    assessment = replace(assessment, book=book)
    terminal.describe(entry.data)
    terminal.warn(assessment.warnings)
    if folder:
        stem, outcome = folder.stem(entry.name), outcome_of(assessment, files=True, report=True)
        folder.begin()
        folder.save(stem, plan.key(entry.data), outcome)
        folder.finish([summary_row(entry.name, stem, outcome.results)])
        terminal.say(f"Wrote {folder.path / stem}-report.html, with the forecasts and the results.")
    print(as_json(backtest_results(assessment)).rstrip() if options.json else backtest_text(assessment))
    return 0
