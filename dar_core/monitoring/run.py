"""Send the funds' days to the workers, and record each as it comes back."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pandas as pd

from ..basics.days import day_label
from ..basics.errors import DataError
from ..basics.notes import DOUBT, Note
from ..market.quality import some_days
from ..record.database import RecordError
from ..record.entry import Entry, failed
from ..record.store import Record
from ..runs.loader import Watch
from ..runtime.workers import Workers
from . import calendar
from .freshness import OLD_PRICES
from .fund_day import carry_out_all, reason_for
from .funds import Fund
from .planning import Job, Planner
from .prices import Market
from .task import Again, Done, Task

_MOST_IN_A_BATCH = 25  # Funds that are sent together, with one copy of the prices that they share.
_MOST_ROUNDS = 5


class Run:
    def __init__(self, folder: Path, workers: Workers, watch: Watch) -> None:
        self._record, self._workers, self._watch = Record(folder), workers, watch
        self._market = Market(folder, watch)
        self._planner = Planner(folder, self._market, calendar.today())
        for _ in range(workers.size):  # A new process loads the libraries while the prices are read.
            workers.executor.submit(carry_out_all, [])

    def day(self, funds: list[Fund], day: pd.Timestamp | None, caught_up: list[Entry]) -> list[Entry]:
        """An entry for each fund, in their order."""
        found: dict[str, Entry] = {}
        with self._watch("Running the funds") as progress:
            for entry in self._each(
                [Job(fund, day, notes=_on_earlier(fund, caught_up)) for fund in funds]
            ):
                found[entry.name] = entry
                progress(len(found), len(funds))
        return [found[fund.name] for fund in funds]

    def catch_up(
        self, funds: list[Fund], since: pd.Timestamp | None, until: pd.Timestamp | None
    ) -> list[Entry]:
        """Oldest first, since each day builds on the last."""
        missed: dict[pd.Timestamp, list[Job]] = {}
        for fund in funds:
            # What stops this will stop the fund's own day too, and is reported there.
            with suppress(DataError):
                for day in self._planner.missed_days(fund, since, until):
                    missed.setdefault(day, []).append(Job(fund, day, missed=True))
        entries: list[Entry] = []
        with self._watch("Catching up") as progress:
            for done, day in enumerate(sorted(missed), 1):
                entries += self._each(missed[day])
                progress(done, len(missed))
        return entries

    def restate(self, funds: list[Fund]) -> None:
        """A day after one that was caught up gets its result anew. Its forecast stays as reported."""
        steps = ((fund, day) for fund in funds for day in self._record.out_of_step(fund.name))
        for _ in self._each([Job(fund, day, restate=True) for fund, day in steps]):
            pass  # Each is recorded as it comes.

    def _each(self, jobs: list[Job]) -> Iterator[Entry]:
        for _ in range(_MOST_ROUNDS):
            waiting, jobs = jobs, []
            for job, outcome in self._outcomes(waiting):
                if isinstance(outcome, Again):
                    try:
                        jobs.append(self._mended(job, outcome))
                        continue
                    except DataError as error:
                        outcome = self._failure(job, error)
                if not job.restate:
                    yield self._recorded(outcome)
                elif outcome.entry.status != "failed":
                    yield self._record.add(*outcome)
        for job in jobs:
            yield self._recorded(
                self._failure(job, DataError("Its prices have no last close in common."))
            )

    def _mended(self, job: Job, again: Again) -> Job:
        if again.close is None:
            self._market.rates()
            return job
        return job._replace(close=again.close)

    def _outcomes(self, jobs: list[Job]) -> Iterator[tuple[Job, Done | Again]]:
        planned: dict[int, Job] = {}
        unplanned: list[tuple[Job, Done]] = []

        def tasks() -> Iterator[Task]:
            for job in jobs:
                try:
                    task = self._planner.task(job)
                except RecordError:
                    raise
                except Exception as error:
                    unplanned.append((job, self._failure(job, error)))
                    continue
                if task:
                    planned[id(task)] = job
                    yield task

        workers = self._workers.size
        size = 1 if workers == 1 else min(math.ceil(len(jobs) / workers), _MOST_IN_A_BATCH)
        for batch, outcomes in self._workers.map(carry_out_all, _batched(tasks(), size)):
            yield from zip([planned.pop(id(task)) for task in batch], outcomes, strict=True)
        yield from unplanned

    def _failure(self, job: Job, error: Exception) -> Done:
        return Done(failed(job.fund.name, self._planner.asked(job), reason_for(error)))

    def _recorded(self, done: Done) -> Entry:
        entry, record = done.entry, self._record
        if entry.status == "failed":
            return record.add(entry, None)
        reported, is_past = record.on(entry.name, entry.date), record.goes_past(entry.name, entry.date)
        entry = replace(entry, late=entry.late or is_past, stands=True)
        is_old = OLD_PRICES in entry.codes
        # A forecast that was made in time, or has been tested, cannot be taken back.
        if reported and (is_past or is_old or (entry.late and not reported.late)):
            text = (
                f"This revision comes too late to count. The history and the backtest keep revision "
                f"{reported.revision} of {day_label(entry.date)}."
            )
            entry = replace(
                entry, stands=False, own_notes=(*entry.own_notes, Note("kept", text, DOUBT))
            )
        return record.add(entry, done.snapshot)


def _on_earlier(fund: Fund, caught_up: list[Entry]) -> tuple[Note, ...]:
    """What was found on the way must not be passed over because today is quiet."""
    own = [entry for entry in caught_up if entry.name == fund.name]
    findings = {
        "earlier-breach": ("A limit was breached", [entry.date for entry in own if entry.breaches]),
        "earlier-fault": (
            "The run failed or is incomplete",
            [entry.date for entry in own if entry.faults],
        ),
    }
    return tuple(
        Note(code, f"{what} on days that were caught up: {some_days(pd.Index(days), 3)}.", DOUBT)
        for code, (what, days) in findings.items()
        if days
    )


def _batched(tasks: Iterable[Task], size: int) -> Iterator[list[Task]]:
    waiting = iter(tasks)
    while batch := list(islice(waiting, size)):
        yield batch
