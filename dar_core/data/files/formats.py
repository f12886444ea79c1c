"""Tell a file's format from its content, whatever its name."""

from . import delimited, workbook
from .decoding import decode
from .grid import Grid


def read_grid(content: bytes, sheet: str | None) -> Grid:
    if content.startswith(b"PK\x03\x04"):
        return workbook.read_sheet(content, sheet)
    return delimited.split(*decode(content))
