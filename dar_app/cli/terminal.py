"""Notes and progress, on stderr."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from dar_core.data.returns import ReturnData
from dar_core.model.series import Progress


def say(text: str) -> None:
    tqdm.write(text, file=sys.stderr)


def describe(data: ReturnData) -> None:
    say(data.reading)
    for note in data.notes:
        say(f"{'Warning' if note in data.warnings else 'Note'}: {note}")


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A bar for work that takes over a second. Into a log, it is written twice a minute."""
    live = sys.stderr.isatty()
    with tqdm(
        desc=label,
        delay=1.0,
        leave=False,
        mininterval=0.1 if live else 30.0,
        maxinterval=60.0,
        bar_format="{desc}: {percentage:3.0f}%|{bar}| {remaining} left",
    ) as bar:

        def report(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield report
