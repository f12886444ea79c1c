"""The terminal: notes and progress on stderr, and the layout of tables and paragraphs."""

import shlex
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from dar_core.basics.notes import Note
from dar_core.market.returns import ReturnData
from dar_core.runs.assessment import Assessment
from dar_core.runs.runner import Step
from dar_core.runtime.progress import Progress

_WIDTH = 100


def say(text: str) -> None:
    tqdm.write(text, file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {with_remedy(warning)}")


def with_remedy(warning: str) -> str:
    """A warning, with the flags that would leave out the days that it doubts."""
    if not isinstance(warning, Note) or not (warning.days and warning.serious):
        return warning
    flags = " ".join(f"--without {shlex.quote(day)}" for day in warning.days)
    return f"{warning} If the data are wrong there, add {flags}"


def describe(data: ReturnData, but: Sequence[str] = ()) -> None:
    """``but`` are the notes that are printed elsewhere."""
    say(data.reading)
    for note in data.notes:
        if note not in but:
            say(f"{'Warning' if note.serious else 'Note'}: {with_remedy(note)}")


def describe_run(assessment: Assessment, but: Sequence[str] = ()) -> None:
    """`describe`, without the warnings that the run repeats with its figures."""
    data = assessment.data
    describe(data, [*but, *(note for note in data.warnings if note not in assessment.data_warnings)])


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A bar for work that takes over a second. Into a log, a line is written twice a minute."""
    if not sys.stderr.isatty():
        yield _logged(label)
        return
    layout = "{desc}: {percentage:3.0f}%|{bar}| {remaining} left"
    with tqdm(desc=label, delay=1.0, leave=False, bar_format=layout) as bar:

        def report(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield report


def with_progress(step: Step) -> Any:
    with progress_bar(step.label) as progress:
        return step.work(progress)


def _logged(label: str) -> Progress:
    due = time.monotonic() + 10.0

    def report(done: int, total: int) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + 30.0
            say(f"{label}: {done / max(total, 1):.0%}")

    return report


def grid(header: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> str:
    """A table in text. The first ``left`` columns are set to the left, the others to the right."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(
        "  ".join(
            f"{cell:{'<' if i < left else '>'}{width}}"
            for i, (cell, width) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        for line in lines
    )


def paragraph(text: str, indent: str = "") -> str:
    """``indent`` goes before every line but the first."""
    return textwrap.fill(text, _WIDTH, subsequent_indent=indent, break_on_hyphens=False)
