"""Split text into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ...basics.errors import DataError
from ..cells.date_forms import date_parts
from ..cells.numbers import is_gap, is_number
from ..cells.vocabulary import meaning
from . import limits
from .grid import Grid, spread

_SPACED_DATE = re.compile(
    r"\b(?:[^\W\d_]{3,10}\.? \d{1,2},? |\d{1,2}\.? [^\W\d_]{3,10}\.?,? )\d{4}\b(?![.,]\d+\s*$)"
)
_DATE_WITH_COMMA = re.compile(r"\b([A-Za-z]{3,9}\.? \d{1,2}), (?=\d{4}\b(?!\.))")
_WORDS = re.compile(r'"([^"]*)"|((?:[$€£] )?[^ \t]+(?: %(?!\S))?(?: [AP]M\b)?)')


def split(text: str, code_page: str) -> Grid:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > limits.MAX_ROWS + limits.SPARE_ROWS:
        limits.check_rows(sum(1 for _ in re.finditer(r"\n[^\n]", text)) - limits.SPARE_ROWS)
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(text)
    rows, lines = [], []
    for line, row in _bare_rows(text, separator) or _rows(text, separator):
        if any(row):
            limits.check_columns(len(row))
            rows.append(row)
            lines.append(line)
    return Grid(rows, lines, separator, code_page)


def _bare_rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]] | None:
    """The quick way, for a file with no quotes and no space to strip. None for any other."""
    if separator in ("", " ") or '"' in text or " " in text:
        return None
    if not text.replace("\n", "").replace(separator, "").isprintable():
        return None
    rows = (line.rstrip("\n").split(separator, limits.MAX_COLUMNS + 1) for line in io.StringIO(text))
    return enumerate(rows, 1)


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """A quote runs past its line only over text, so a stray one cannot swallow the rows after it."""
    file, number = io.StringIO(text), 0
    for line in file:
        number += 1
        if len(line) == 1:
            continue
        if separator == " ":
            yield number, _words(line.strip())
        elif not separator:
            yield number, [line.strip().strip('"').strip()]
        elif '"' in line:
            more = _continuation(line, file, separator) if line.count('"') % 2 else []
            yield number, _quoted_cells(" ".join([line.rstrip("\n"), *more]), separator, number)
            number += len(more)
        else:
            if separator == "," and ", " in line:
                line = _DATE_WITH_COMMA.sub(r"\1 ", line)
            cells = line.split(separator, limits.MAX_COLUMNS + 1)
            yield number, list(map(str.strip, cells))


def _continuation(line: str, file: io.StringIO, separator: str) -> list[str]:
    """The lines over which a spreadsheet has broken a row's quoted cells. None for a stray quote."""
    if not line.startswith('"') and f'{separator}"' not in line:
        return []
    place, more = file.tell(), []
    for piece in islice(file, 20):
        more.append(piece.rstrip("\n"))
        inside, _, rest = more[-1].replace('""', "").partition('"')
        cells = inside.split(separator, 30)
        if rest.strip(" ")[:1] not in ("", separator) or (
            len(cells) > 1 and any(is_number(cell) or date_parts(cell) for cell in cells)
        ):
            break
        if piece.count('"') % 2:
            return more
    file.seek(place)
    return []


def _quoted_cells(line: str, separator: str, number: int) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except (csv.Error, ValueError):
        raise DataError(f"Line {number:,} cannot be split into cells. Save the file as CSV.") from None
    return [cell.strip() for cell in cells]


def _words(line: str) -> list[str]:
    limits.check_columns(len(line.split(None, limits.MAX_COLUMNS + 1)))
    line = _SPACED_DATE.sub(lambda found: found[0].replace(" ", "\xa0"), line)
    cells = [quoted or word for quoted, word in _WORDS.findall(line.replace("#N/A N/A", "#N/A"))]
    if re.search(r"\d", line):
        return cells
    if len(apart := re.split(r"\s{2,}|\t", line)) > 1 and '"' not in line:
        return apart
    joined = cells[:1]
    for cell in cells[1:]:
        if re.fullmatch(r"(adj|adjusted|prev|previous)\.? close", f"{joined[-1]} {cell}".lower()):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return joined


def _separator(text: str) -> str:
    """The one under which the lines are most like dates and numbers."""
    every = re.findall(r"[^\n]+", text)
    lines = [line[:2000] for line in spread(every, 60) if re.search(r"\d", line[:2000])]
    for separator in ";|\t":
        if not any(separator in line for line in lines):
            continue
        share, width = _fit(lines, separator)
        padding = separator == "\t" and sum(",\t" in line for line in lines) > len(lines) / 2
        if width > 1 and share and not padding:
            return separator
    if _one_column(every[:30], lines):
        return ""
    # Only a space, a tab or a quote can part a line into words.
    if any(" " in line or "\t" in line or '"' in line for line in lines):
        (commas, width), (spaces, words) = _fit(lines, ","), _fit(lines, " ")
        if words > 1 and (spaces > commas or (width == 1 and spaces)):
            return " "
    return next((mark for mark in ",;\t|" if sum(mark in line for line in lines) > len(lines) / 2), "")


def _fit(lines: list[str], separator: str) -> tuple[float, int]:
    """The share of the cells that are dates or numbers, and the usual width."""
    rows = [row for _, row in _rows("\n".join(lines), separator)]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    cells = [cell for row in rows for cell in row[:30] if not is_gap(cell)]
    values = sum(is_number(cell) or date_parts(cell) is not None for cell in cells)
    return (values / len(cells) if values >= len(rows) / 2 > 0 else 0.0), width


def _one_column(top: list[str], lines: list[str]) -> bool:
    """Whether each line is one number. "0,25" is, unless a header or a count makes it two."""
    numbers = [line.strip() for line in lines if is_number(line.strip().strip('"'))]
    if len(numbers) < 0.8 * len(lines):
        return False
    starts = [re.split("[, ]", line)[0] for line in numbers if "," in line or " " in line]
    if len(starts) == len(numbers) > 2 and all(start.isdecimal() for start in starts):
        counts = list(map(int, starts))
        if sorted(set(counts)) in (counts, counts[::-1]):
            return False
    headers = [line for line in top if not re.search(r"\d", line) and not is_gap(line.strip())]
    names = headers[-1].split(",") if headers else []
    return not (len(names) > 1 and all(meaning(name).role for name in names[-2:]) and starts)
