"""A file as rows of text, whatever its format."""

import os
import re
from pathlib import Path
from typing import Any, NamedTuple

from ...basics.errors import DataError
from ...basics.notes import Note
from ...basics.phrases import quoted
from . import limits

_DAYS_TO_1904 = 1462


class Grid(NamedTuple):
    """The rows that are not empty, with each one's line in the file.

    ``separator`` is " " for any white space, and "" for a workbook or a single column. Rows are
    ``ragged`` where each cell has its place, so that a short row has lost nothing.
    """

    rows: list[list[str]]
    lines: list[int]
    separator: str = ""
    code_page: str = ""
    sheet: str = ""
    sheets: tuple[str, ...] = ()
    ragged: bool = False
    from_1904: bool = False
    notes: tuple[Note, ...] = ()

    @property
    def usual_mark(self) -> str:
        """The decimal mark that goes with the separator."""
        return "," if self.separator == ";" else "."


def content_of(path_or_file: Any) -> tuple[bytes, str]:
    """A file's bytes, and its name without the folder."""
    is_path = isinstance(path_or_file, str | os.PathLike)
    name = os.fspath(path_or_file) if is_path else getattr(path_or_file, "name", None)
    try:
        if is_path:
            with Path(path_or_file).expanduser().open("rb") as file:
                content = file.read(limits.MAX_BYTES + 1)
        elif isinstance(path_or_file, bytes | bytearray):
            content = bytes(path_or_file)
        elif hasattr(path_or_file, "read"):
            if getattr(path_or_file, "seekable", bool)():
                path_or_file.seek(0)
            content = path_or_file.read(limits.MAX_BYTES + 1)
        else:
            raise DataError(f"Give a path or an open file, not a {type(path_or_file).__name__}.")
    except UnicodeError:
        raise DataError("The file was opened in the wrong encoding. Open it in binary mode.") from None
    except DataError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or "it is closed, or its path is not valid"
        raise DataError(
            f"{quoted(str(name)[-80:])} cannot be opened: {cause}. Check the path."
        ) from None
    if isinstance(content, str):
        content = content.encode("utf-8", "replace")
    limits.check_bytes(len(content))
    return content, Path(name).name if isinstance(name, str) else "file"


def spread(items: list[Any], count: int) -> list[Any]:
    """About ``count`` items, evenly through the list."""
    return items[:: max(len(items) // count, 1)]


def serials_from_1900(grid: Grid, cells: list[str]) -> list[str]:
    """A column of dates in which bare serials count from 1900, as they do in every other file."""
    if not grid.from_1904:
        return cells
    serials = (re.fullmatch(r"([1-7]\d{4})(\.\d+)?", cell) for cell in cells)
    return [
        f"{int(serial[1]) + _DAYS_TO_1904}{serial[2] or ''}" if serial else cell
        for serial, cell in zip(serials, cells, strict=True)
    ]
