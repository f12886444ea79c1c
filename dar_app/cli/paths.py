"""From the names on the command line to files, and from files to names that differ."""

import glob
import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from dar_core import DataError
from dar_core.basics.phrases import legible, listed, quoted
from dar_core.readers.grid.formats import ENDINGS


def expand(arguments: Iterable[str], say: Callable[[str], None]) -> list[str]:
    """Each file once. A pattern or a folder that yields none stays, for `require_file` to explain."""
    files: dict[str, str] = {}
    for argument in arguments:
        for match in _matches(os.path.expanduser(argument)):
            inside = _tables_in(match, say) if os.path.isdir(match) else []
            for file in inside or [match]:
                files.setdefault(os.path.abspath(file), file)
    return list(files.values())


def only_file(argument: str, say: Callable[[str], None]) -> str:
    first, *others = expand([argument], say)
    if others:
        raise DataError(f"{quoted(argument)} stands for {len(others) + 1:,} files. Name one of them.")
    require_file(first)
    return first


def require_file(path: str) -> None:
    if os.path.isdir(path):
        raise DataError(
            f"The folder {quoted(path)} holds no file that ends in {listed(ENDINGS, 20, 'or')}. "
            "Name the files, or a pattern such as 'prices/**/*.csv'."
        )
    if not os.path.lexists(path) and any(mark in path for mark in "*?"):
        raise DataError(f"No file matches {quoted(path)}. Check the pattern.")


def distinct_names(files: Sequence[str]) -> list[str]:
    """Each file's name, with as few of its folders as tell it from the others."""
    paths = [Path(os.path.abspath(file)).parts for file in files]
    ends = Counter(parts[start:] for parts in paths for start in range(len(parts)))
    names = []
    for parts in paths:
        start = len(parts) - 1
        while start > 0 and ends[parts[start:]] > 1:
            start -= 1
        names.append(legible(Path(*parts[start:]).as_posix()))
    return names


def _matches(argument: str) -> list[str]:
    """Windows' shells leave patterns to the program. A file may also be named ``px[1].csv``."""
    if os.path.lexists(argument):
        return [argument]
    found = glob.glob(argument, recursive=True) or glob.glob(
        argument.replace("[", "[[]"), recursive=True
    )
    files = [path for path in found if not os.path.isdir(path) and not _hidden(path)]
    return sorted(files or found) or [argument]


def _tables_in(folder: str, say: Callable[[str], None]) -> list[str]:
    names = sorted(name for name in os.listdir(folder) if not _hidden(name))
    tables = {
        name: path
        for name in names
        if name.lower().endswith(ENDINGS) and not os.path.isdir(path := os.path.join(folder, name))
    }
    if tables and (others := [quoted(name) for name in names if name not in tables]):
        say(f"Note: Left out of the folder {quoted(folder)}: {listed(others)}.")
    return list(tables.values())


def _hidden(path: str) -> bool:
    """Excel keeps a ``~$`` file beside each workbook that is open."""
    return os.path.basename(path).startswith((".", "~$"))
