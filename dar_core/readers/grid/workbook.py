"""Read a sheet of an .xlsx workbook, ordinary or Strict, in memory."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

from ...basics.errors import DataError
from . import limits
from .grid import Grid
from .sheets import UNSAVED, cell_text, chosen_grid
from .xml_workbook import DEFINES_ENTITIES

# Strict differs from the ordinary format, for a reader of cells, only in these names.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")
_ORDINARY = rb"http://schemas.openxmlformats.org/\1/2006/"
_AFTER_FORMULA = rb"<(?:/(?:\w+:)?f|(?:\w+:)?f [^<>]*/)>\s*"
_NO_VALUE = re.compile(_AFTER_FORMULA + rb"<(?:/|(?:\w+:)?v(?: ?/>|>0?<))")
_VALUE = re.compile(_AFTER_FORMULA + rb"<(?:\w+:)?v>(?!0?<)")


def read_sheet(content: bytes, sheet: str | None) -> Grid:
    import openpyxl

    parts = _unpacked(content)
    load = partial(openpyxl.load_workbook, _packed(parts), read_only=True, keep_links=False)
    book = load(data_only=True)
    formulas, zero_is_unsaved = None, False
    if any(map(_NO_VALUE.search, parts.values())):
        formulas = load(data_only=False)
        # XlsxWriter, and so pandas, saves 0 for every formula and asks for a calculation on opening.
        asks = any(b'fullCalcOnLoad="1"' in part for part in parts.values())
        zero_is_unsaved = asks and not any(map(_VALUE.search, parts.values()))

    def rows(name: str) -> Iterator[list[str]]:
        written = None if formulas is None else _stored_rows(formulas[name])
        for cells in _stored_rows(book[name]):
            row = [cell_text(cell.value, cell.number_format or "") for cell in cells]
            for place, source in enumerate(next(written) if written else ()):
                cell = cells[place]
                blank = cell.value is None and cell.data_type != "str"
                if source.data_type == "f" and (blank or zero_is_unsaved):
                    row[place] = UNSAVED
            yield row

    grid = chosen_grid({each.title: partial(rows, each.title) for each in book.worksheets}, sheet)
    return grid._replace(from_1904=book.epoch.year == 1904)


def _stored_rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # The size that a sheet declares is often wrong.
    return iter(sheet.iter_rows())


def _unpacked(content: bytes) -> dict[str, bytes]:
    """The archive's parts without its pictures, in the ordinary format."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_unpacked(sum(part.file_size for part in archive.infolist()))
        names = archive.namelist()
        if "xl/workbook.bin" in names or "content.xml" in names:
            raise DataError("The file is an .xlsb or OpenDocument workbook. Save it as .xlsx or CSV.")
        usual = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if "[Content_Types].xml" not in names or any(
            part.compress_type not in usual for part in archive.infolist()
        ):
            raise DataError(
                "The file is an archive, not an .xlsx workbook. Unpack it, or save it as CSV."
            )
        parts = {}
        for part in archive.infolist():
            if "/media/" not in part.filename:
                with archive.open(part) as file:
                    parts[part.filename] = _STRICT.sub(_ORDINARY, file.read(part.file_size + 1))
    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts.values()):
        raise DataError(DEFINES_ENTITIES)
    return parts


def _packed(parts: dict[str, bytes]) -> io.BytesIO:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return file
