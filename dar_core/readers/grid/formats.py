"""Tell a file's format from its content, whatever its name."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ...basics.errors import DataError
from . import delimited, html_tables, json_tables, old_workbook, parquet, workbook, xml_workbook
from .decoding import decode
from .grid import Grid

# For finding files in a folder, and naming what is written from them. A file of any name is read.
ENDINGS = (
    *(".csv", ".tsv", ".txt"),
    *(".xlsx", ".xlsm", ".xls", ".xml", ".html", ".htm"),
    *(".parquet", ".pq", ".json", ".jsonl", ".ndjson"),
)

_MARKUP = re.compile(
    r"\s*<(!doctype|!--|\?xml|(\w+:)?workbook\b|(html|head|meta|body|style|div|table|h\d|p|br)[\s>])",
    re.IGNORECASE,
)
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*([\[\]{]|(-?\d[\d.eE+-]*|null|NaN|"[^"]*")\s*,))')


def read_grid(content: bytes, sheet: str | None) -> Grid:
    if content.startswith(b"PK\x03\x04"):
        with _reading("workbook", "Save it again, or as CSV"):
            return workbook.read_sheet(content, sheet)
    if content.startswith(old_workbook.SIGNATURES):
        with _reading("workbook", "Save it as .xlsx or CSV"):
            return old_workbook.read_sheet(content, sheet)
    if content.startswith(b"PAR1\x15") or content[:4] == content[-4:] == b"PAR1":
        with _reading("Parquet file"):
            return parquet.read_table(content)
    text, code_page = decode(content)
    head = text[:10_000]
    if _JSON.match(head):
        with _reading("JSON"):
            grid = json_tables.read_table(text, sheet)
    elif not _MARKUP.match(head):
        return delimited.split(text, code_page)
    elif re.search(r"<(\w+:)?Workbook\b", head):
        with _reading("workbook", "Save it as .xlsx or CSV"):
            grid = xml_workbook.read_sheet(text, sheet)
    else:
        with _reading("web page"):
            grid = html_tables.read_table(text, sheet)
    return grid._replace(code_page=code_page)


@contextmanager
def _reading(what: str, advice: str = "Export it again, or as CSV") -> Iterator[None]:
    """Damage shows as any error of a library, and a panic in Rust is not even an `Exception`."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except (DataError, ImportError):
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise DataError(f"The {what} is damaged or cut short. {advice}.") from error
