"""A folder of funds, with the record of what was reported on them."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import platformdirs

from ..basics.days import day_label
from ..basics.errors import DataError
from ..basics.phrases import legible, listed, quoted
from ..market.returns import Date, as_day
from ..record import database, reported
from ..record.entry import Entry
from ..record.store import Record
from ..runs.loader import Watch, unwatched
from ..runs.spec import Spec
from ..runtime.atomic import remove_drafts, write_atomically, write_together
from ..runtime.workers import Workers, threads
from ..validation.forecasts import Forecasts
from . import calendar, config, example
from .funds import FILE, Fund, placed
from .morning_sheet import sheet_html
from .planning import due
from .run import Run
from .standing import Morning, Standing, by_urgency, date_of, is_overdue, standing_of

VARIABLE = "DAR_RISK_WORKSPACE"
REPORTS = "reports"

_LONGEST_COMMENT = 2000


def own_folder() -> Path:
    """The one that DAR_RISK_WORKSPACE names, or else the user's own data folder."""
    return Path(os.environ.get(VARIABLE) or platformdirs.user_data_dir("dar-risk"))


class Workspace:
    """A folder with ``funds.toml``, which names the funds, and ``record.sqlite``, which only grows.

    By default it is the user's own, as for the command. Nothing is read or written until it is needed.
    """

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        self.folder = Path(own_folder() if folder is None else folder).expanduser().absolute()
        self._record = Record(self.folder)

    @property
    def funds(self) -> dict[str, Fund]:
        """As ``funds.toml`` stands now."""
        return config.funds_in(config.text_of(self.folder))

    def run(
        self,
        date: Date = None,
        *,
        catch_up: bool = False,
        since: Date = None,
        workers: Workers | None = None,
        watch: Watch = unwatched,
    ) -> Morning:
        """Run every fund, record it, and write the morning's sheet. A fund that fails raises nothing.

        Parameters
        ----------
        date
            No close after this day is used. By default it is yesterday, or today once the sheet and
            every close are today's.
        catch_up, since
            Whether to run the days that the record lacks first; and from which day, if not from the
            record's first. ``since`` alone is enough.
        workers, watch
            Where the funds are worked on, by default in this process; and where progress is shown.
        """
        day, first, funds = as_day(date, last=True), as_day(since), list(self.funds.values())
        if not funds:
            raise DataError(
                f"There is no fund in {quoted(str(self.folder / FILE)[-80:])}. Name another folder, "
                "save a book as a fund on the Portfolio page, or start with dar-risk daily --example."
            )
        if day is not None and day > calendar.today():
            raise DataError(f"{day_label(day)} is still to come. Choose today or an earlier day.")
        if first is not None and first > (day or calendar.today()):
            raise DataError(
                f"The first day, {day_label(first)}, is after the last. Choose an earlier one."
            )
        with ExitStack() as stack:
            self._take_turn(stack, watch)
            run = Run(self.folder, workers or stack.enter_context(threads(1)), watch)
            caught_up = run.catch_up(funds, first, day) if catch_up or first else []
            entries = tuple(run.day(funds, day, caught_up))
            run.restate(funds)
            standings = by_urgency(standing_of(self._record, entry.name, entry) for entry in entries)
            sheet = self._write_sheet(standings, caught_up, date_of(entries))
        return Morning(entries, tuple(standings), tuple(caught_up), sheet)

    def standings(self) -> list[Standing]:
        """Each fund's latest entry, with those that need attention first."""
        return by_urgency(self._standing(name, fund) for name, fund in self.funds.items())

    def standing(self, fund: str) -> Standing:
        """One of the `standings`."""
        return self._standing(self._known(fund), self.funds.get(fund))

    def history(self, fund: str, *, revisions: bool = False) -> pd.DataFrame:
        """A row for each recorded close, or with ``revisions`` for every run, failed ones too.

        ``var`` and ``es`` are for the next day, at 1%, and positive for a loss. ``pnl`` and
        ``exception`` are the day's own. ``market`` and ``trades`` add up to the change of VaR. ``late``
        marks a forecast that was made after its outcome was known.
        """
        return reported.history(self._record, self._known(fund), revisions)

    def limits(self, fund: str) -> pd.DataFrame:
        """A row for each close and limit, with its ``figure``, ``maximum`` and the share ``used``."""
        return reported.limit_history(self._record, self._known(fund))

    def forecasts(self, fund: str) -> Forecasts:
        """Those that were recorded, dated by the day that they were for, and negative for a loss."""
        return reported.reported_in(self.folder, self._known(fund)).forecasts

    def entry(self, fund: str, date: Date = None) -> Entry:
        """The one that counts for that close, or by default for the latest."""
        name, day = self._known(fund), as_day(date)
        found = self._record.last(name) if day is None else self._record.on(name, day)
        if found is None:
            when = "yet" if day is None else f"for {day_label(day)}"
            raise DataError(f"The record has no forecast of {quoted(name)} {when}. Run that day first.")
        return found

    def spec(self, fund: str, date: Date = None) -> Spec:
        """The recorded Spec, with its positions. On the same prices it gives the recorded forecast."""
        entry = self.entry(fund, date)
        if (snapshot := self._record.snapshot(entry)).only_cash:
            raise DataError(
                f"{quoted(fund)} held only cash on {day_label(entry.date)}, and no position."
            )
        return placed(Spec.from_json(snapshot.spec), self.folder)

    def comment(self, fund: str, date: Date, text: str) -> None:
        """Explain a day's exception. It takes the place of any earlier one, which stays on record."""
        forecasts, day = self.forecasts(fund), as_day(date)
        excepted = forecasts.outcomes.index[forecasts.exceptions[[0.01, 0.025]].any(axis=1)]
        if day is None or day not in excepted:
            latest = listed([day_label(own) for own in excepted[::-1][:3]])
            raise DataError(
                f"{quoted(fund)} had no exception at 1% or 2.5% on that day. "
                + (f"Its latest were on {latest}." if latest else "It has had none so far.")
            )
        if not isinstance(text, str) or len(text) > _LONGEST_COMMENT:
            raise DataError(
                f"A comment is a text of at most {_LONGEST_COMMENT:,} characters. Shorten it."
            )
        self._record.comment(fund, day, legible(text.strip()))

    def add_fund(
        self, name: str, table: Mapping[str, Any], files: Mapping[str, str | bytes] | None = None
    ) -> None:
        """``table`` has its keys in ``funds.toml``, and ``files`` any new files' contents by path."""
        with _writing(), ExitStack() as stack:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._take_turn(stack, unwatched)
            config.add_fund(self.folder, name.strip(), table, files or {})

    def replace_files(self, files: Mapping[str, str | bytes]) -> None:
        """New contents for some of the funds' files, by their paths. No run sees only a part."""
        with _writing(), ExitStack() as stack:
            self._take_turn(stack, unwatched)
            write_together({self.folder / path: content for path, content in files.items()})

    def make_example(self, *, workers: Workers | None = None, watch: Watch = unwatched) -> Morning:
        """Fill an empty workspace with three made-up funds, and some months of their record."""
        with _writing():
            days = example.write_example(self.folder)
        self.run(days[-2], since=days[0], workers=workers, watch=watch)
        return self.run(workers=workers, watch=watch)

    def _standing(self, name: str, fund: Fund | None) -> Standing:
        entry = self._record.latest(name)
        overdue = fund is not None and is_overdue(fund, entry, due(fund, calendar.today()))
        return standing_of(self._record, name, entry, overdue)

    def _known(self, fund: str) -> str:
        """A fund that has left ``funds.toml`` keeps its record."""
        if not self._record.has(fund):
            reported.require_known(self._record, fund, list(self.funds))
        return fund

    def _take_turn(self, stack: ExitStack, watch: Watch) -> None:
        with watch("Waiting for another run") as progress:
            stack.enter_context(database.turn(self.folder, lambda: progress(0, 1)))

    def _write_sheet(
        self, standings: list[Standing], caught_up: list[Entry], date: pd.Timestamp
    ) -> Path:
        """A rerun's sheet stands beside the earlier ones, which someone may have been sent."""
        folder = self.folder / REPORTS
        with _writing("The day is on record, but its sheet cannot be written"):
            path = self.folder / config.free_path(self.folder, REPORTS, day_label(date), ".html")
            remove_drafts(folder)
            write_atomically(path, sheet_html(standings, caught_up, date))
        return path

    def __repr__(self) -> str:
        return f"<Workspace {str(self.folder)!r}>"


@contextmanager
def _writing(problem: str = "The workspace cannot be written") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise DataError(
            f"{problem}: {error.strerror}. Check the disk's space and the folder's rights."
        ) from None
