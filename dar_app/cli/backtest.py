"""``dar-risk backtest``: one series in full, or a batch of them in summary."""

from argparse import Namespace
from itertools import chain, islice

import dar_core as dc
from dar_core.runs.runner import Runner
from dar_core.runtime.cluster import open_workers

from ..batch.folder import Folder
from ..batch.runner import Entry, run_batch
from ..batch.summary import summary_row
from ..batch.task import Task, assess, outcome_of
from ..output.json_files import FORMAT, as_json, backtest_results
from . import flags, inputs, paths, terminal, values
from .printout import backtest_text, batch_text


def run(options: Namespace) -> int:
    if options.reports and not options.out:
        raise dc.DataError("--reports needs a folder. Name one with --out.")
    files = paths.expand(options.files, terminal.say)
    spec = flags.backtest_spec(options, files)
    spec.check()
    read = [*options.files, *files, *filter(None, [options.positions, options.trades])]
    folder = Folder(options.out, read) if options.out else None
    entries = inputs.entries(spec, files)
    first = list(islice(entries, 2))
    dated = any(entry.subject and entry.subject.data.dated for entry in first)
    terminal.warn(values.backtest_doubts(options, dated or len(first) > 1))
    if len(first) == 1:
        return _one(first[0], folder, options)

    with (
        open_workers(options.jobs, options.scheduler, terminal.say) as workers,
        terminal.progress_bar("Backtesting") as progress,
    ):
        rows = run_batch(
            chain(first, entries), workers, folder, options.reports, terminal.say, progress
        )
    if options.json:
        print(as_json({"format": FORMAT, "version": dc.__version__, "series": rows}), end="")
    else:
        print(batch_text(rows, spec))
    failed = sum(row["status"] == "failed" for row in rows)
    return 2 if failed == len(rows) else min(failed, 1)


def _one(entry: Entry, folder: Folder | None, options: Namespace) -> int:
    if entry.subject is None:
        raise dc.DataError(entry.problem)
    task = Task(0, entry.spec, entry.subject)
    if options.scheduler:
        with open_workers(None, options.scheduler, terminal.say) as workers:
            ((_, assessment),) = workers.map(assess, [task])
    else:
        assessment = Runner(task.spec, task.subject, options.jobs, terminal.with_progress).assess()
    terminal.describe_run(assessment, but=() if options.json else assessment.data.faults)
    terminal.warn(assessment.warnings)
    if folder:
        stem, outcome = folder.stem(entry.name), outcome_of(assessment, files=True, report=True)
        folder.begin()
        folder.save(stem, task.key, outcome)
        folder.finish([summary_row(entry.name, stem, outcome.results)])
        terminal.say(f"Wrote {folder.path / stem}-report.html, with the forecasts and the results.")
    print(as_json(backtest_results(assessment)).rstrip() if options.json else backtest_text(assessment))
    return 0
