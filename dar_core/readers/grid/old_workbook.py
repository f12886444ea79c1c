"""Read a sheet of an .xls workbook, the binary format of Excel until 2003."""

import io
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

from ...basics.errors import DataError
from ...basics.internals import usable
from .grid import Grid
from .sheets import UNSAVED, cell_text, chosen_grid

_CONTAINER = b"\xd0\xcf\x11\xe0"
# Some exporters write the records of Excel 2 to 8 without their container.
SIGNATURES = (
    _CONTAINER,
    b"\t\0\x04\0",
    b"\t\x02\x06\0",
    b"\t\x04\x06\0",
    b"\t\x08\x08\0",
    b"\t\x08\x10\0",
)
_PROTECTED = "The workbook has a password. Save it without one, as .xlsx or CSV."
_FORMULA, _PASSWORD, _LINK, _LINK_TIP = 0x0006, 0x002F, 0x01B8, 0x0800
_BLANK_RESULT = b"\x03\0\0\0\0\0\xff\xff"
_ENCRYPTED, _BOOKS = "encryptedpackage", ("workbook", "book")  # The names of a container's streams.
_INTERNALS = {
    "xlrd.compdoc:CompDoc": "SSAT dirlist min_size_std_stream",
    "xlrd.compdoc:DirNode": "first_SID name tot_size",
}


def read_sheet(content: bytes, sheet: str | None) -> Grid:
    """The format's 65,536 rows and 256 columns are within the limits, and it is not compressed."""
    import xlrd

    records, calculated = _screened(_records(content) if content.startswith(_CONTAINER) else content)
    book = xlrd.open_workbook(
        file_contents=records,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )
    formats = {
        place: book.format_map[style.format_key].format_str or ""
        for place, style in enumerate(book.xf_list)
        if style.format_key in book.format_map
    }

    def text(cell: Any) -> str:
        value = cell.value
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return "#N/A"
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(value))
        if cell.ctype == xlrd.XL_CELL_TEXT and not value and not calculated:
            return UNSAVED
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= value < 2_900_000:
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            return cell_text(moment if value >= 1 else moment.time())
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
            value = int(value)
        return cell_text(value, formats.get(cell.xf_index, ""))

    def rows(name: str) -> Iterator[list[str]]:
        stored = book.sheet_by_name(name)
        if book.on_demand:
            book.unload_sheet(name)  # Only one sheet is held at a time.
        return ([text(cell) for cell in row] for row in stored.get_rows())

    grid = chosen_grid({name: partial(rows, name) for name in book.sheet_names()}, sheet)
    return grid._replace(from_1904=book.datemode == 1)


def _records(content: bytes) -> bytes:
    from xlrd.compdoc import CompDoc

    container = CompDoc(content, logfile=io.StringIO())
    if usable(_INTERNALS):
        _refuse_circles(container)
    if container.locate_named_stream(_ENCRYPTED)[0] is not None:
        raise DataError(_PROTECTED)
    for memory, start, length in map(container.locate_named_stream, _BOOKS):
        if memory is not None:
            return bytes(memory[start : start + length])
    raise DataError("The file is an Office document, not a workbook. Save the table as CSV.")


def _refuse_circles(container: Any) -> None:
    """xlrd would follow a damaged chain of short sectors round and round."""
    for entry in container.dirlist:
        if (
            entry.name.lower() in (_ENCRYPTED, *_BOOKS)
            and entry.tot_size < container.min_size_std_stream
        ):
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("The sectors run in a circle.")
                seen.add(sector)
                sector = container.SSAT[sector]


def _screened(records: bytes) -> tuple[bytes, bool]:
    """The records without links, for which xlrd fills every cell of a range of any size; and whether
    the formulas, if there are any, were ever calculated."""
    kept, start, blank = bytearray(records), 0, set()
    while start + 4 <= len(records):
        kind, length = struct.unpack_from("<HH", records, start)
        if kind == _PASSWORD:
            raise DataError(_PROTECTED)
        if kind in (_LINK, _LINK_TIP):
            kept[start : start + 2] = b"\xff\xff"
        elif kind == _FORMULA:
            blank.add(records[start + 10 : start + 18] == _BLANK_RESULT)
        start += 4 + length
    return bytes(kept), blank != {True}
