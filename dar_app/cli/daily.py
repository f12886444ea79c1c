"""``dar-risk daily``: run a workspace's funds, check their limits, and keep the record."""

import shlex
from argparse import Namespace
from collections.abc import Iterable
from contextlib import AbstractContextManager

import dar_core as dc
from dar_core.basics.days import day_label
from dar_core.basics.markup import Cell
from dar_core.basics.phrases import quoted
from dar_core.monitoring import wording
from dar_core.monitoring.standing import Morning
from dar_core.record.entry import Entry
from dar_core.runtime.cluster import open_workers
from dar_core.runtime.workers import Workers

from ..output.json_files import as_json
from . import terminal
from .terminal import grid, paragraph

_WORTH_PROCESSES = 12  # Funds. Fewer are done before a second process has started.


def run(options: Namespace) -> int:
    space, watch = dc.Workspace(options.folder), terminal.progress_bar
    _require_one_purpose(options)
    if options.comment:
        fund, day, text = options.comment
        space.comment(fund, day, text)
        terminal.say(f"The comment on {quoted(fund)} is on record.")
        return 0
    if options.example:
        with open_workers(options.jobs or 1, options.scheduler, terminal.say) as workers:
            morning = space.make_example(workers=workers, watch=watch)
    else:
        with _workers(options, len(space.funds)) as workers:
            settings = {"catch_up": options.catch_up, "since": options.since}
            morning = space.run(options.date, **settings, workers=workers, watch=watch)
    print(as_json(morning.to_dict()).rstrip() if options.json else _text(morning))
    if options.json and morning.exit_status and not options.example:
        terminal.say(wording.headline(morning.standings))
    terminal.say(f"Wrote {morning.sheet}.")
    if options.example:
        terminal.say(
            f"To see it on the Monitor page, run: dar-risk app {shlex.quote(str(space.folder))}"
        )
        return 0
    return morning.exit_status


def _require_one_purpose(options: Namespace) -> None:
    on_days = options.date or options.catch_up or options.since
    if options.example and (on_days or options.comment):
        raise dc.DataError("--example brings its own days. Give it only a folder.")
    if options.comment and (on_days or options.json):
        raise dc.DataError("--comment runs nothing. Give it only the fund, the day and the text.")


def _workers(options: Namespace, funds: int) -> AbstractContextManager[Workers]:
    jobs = options.jobs or (None if funds >= _WORTH_PROCESSES else 1)
    return open_workers(jobs, options.scheduler, terminal.say)


def _text(morning: Morning) -> str:
    rows = [_texts(wording.row(standing)) for standing in morning.standings]
    parts = [
        paragraph(f"{day_label(morning.date)}: {wording.headline(morning.standings)}"),
        f"{grid(wording.HEADER, rows, left=2)}\n{paragraph(wording.LEGEND)}",
        *(_fund(standing.entry) for standing in morning.standings if standing.entry),
    ]
    if morning.caught_up:
        parts.append("\n".join(map(paragraph, wording.caught_up(morning.caught_up))))
    return "\n\n".join(parts).replace("−", "-").replace("–", "-")


def _fund(entry: Entry) -> str:
    lines = [f"{quoted(entry.name)}. {wording.provenance(entry)}."]
    lines += [
        paragraph(text) for text in [*wording.breaches(entry), " ".join(wording.story(entry))] if text
    ]
    if entry.limits:
        lines.append(grid(wording.LIMITS_HEADER, map(_texts, wording.limit_rows(entry))))
    word = "Not run" if entry.status == "failed" else "Warning"
    return "\n".join([*lines, *(paragraph(f"{word}: {note}") for note in entry.warnings)])


def _texts(cells: Iterable[Cell]) -> list[str]:
    return [f"{cell.text} ({cell.detail})" if cell.detail else cell.text for cell in cells]
