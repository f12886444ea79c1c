"""Send a batch's series to the workers, and file each as it comes back."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from dar_core.basics.notes import Failure
from dar_core.basics.phrases import quoted
from dar_core.runs.spec import Spec
from dar_core.runs.subject import Subject
from dar_core.runtime.progress import Progress
from dar_core.runtime.workers import Workers

from .folder import Folder
from .summary import failure_row, summary_row
from .task import Task, carry_out

_STEPS = 10_000


class Entry(NamedTuple):
    """A series, or the ``problem`` in reading it. ``share`` is its part of the whole batch."""

    name: str
    spec: Spec
    subject: Subject | None
    problem: str = ""
    share: float = 1.0


def run_batch(
    entries: Iterable[Entry],
    workers: Workers,
    folder: Folder | None,
    reports: bool,
    say: Callable[[str], None],
    progress: Progress,
) -> list[dict[str, Any]]:
    """The summary, in the order given. Only the series being worked on are in memory."""
    rows: dict[int, dict[str, Any]] = {}
    pending: dict[int, tuple[str, float]] = {}
    done, reused = 0.0, 0

    def settle(number: int, name: str, result: dict[str, Any] | Failure) -> None:
        nonlocal done
        stem, share = pending.pop(number)
        if isinstance(result, Failure):
            rows[number] = failure_row(name, result)
            say(f"Not run: {quoted(name)}: {result}")
        else:
            rows[number] = summary_row(name, stem, result)
            for warning in result["data"]["warnings"]:
                say(f"Warning: {quoted(name)}: {warning}")
        done += share
        progress(int(done * _STEPS), _STEPS)

    def tasks() -> Iterator[Task]:
        nonlocal reused
        for number, (name, spec, subject, problem, share) in enumerate(entries):
            stem = folder.stem(name) if folder else ""
            pending[number] = stem, share
            if subject is None:
                settle(number, name, Failure("not-run", problem))
            elif folder and (results := folder.finished(stem, spec.key(subject.data), reports)):
                reused += 1
                settle(number, name, results)
            else:
                yield Task(number, spec, subject, folder is not None, reports)

    if folder:
        folder.begin()
    for task, outcome in workers.map(carry_out, tasks()):
        if folder and not isinstance(outcome, Failure):
            folder.save(pending[task.number][0], task.key, outcome)
        result = outcome if isinstance(outcome, Failure) else outcome.results
        settle(task.number, task.subject.data.name, result)
    summary = [rows[number] for number in sorted(rows)]
    if folder:
        folder.finish(summary)
    failed = sum(row["status"] == "failed" for row in summary)
    say(
        f"{len(summary):,} series: {len(summary) - reused - failed:,} run, {reused:,} already "
        f"finished, {failed:,} not run."
    )
    return summary
