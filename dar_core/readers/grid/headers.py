"""Tell the header from the titles above it, and name each column once."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from ..cells.date_forms import date_parts
from ..cells.numbers import is_gap, is_number
from ..cells.vocabulary import Meaning, meaning, plain, says

_RUN = 5  # This many rows of data in a row are the table, not a date in its title.
# What statistical offices write in the first cell of a row that describes the series.
_METADATA = """unit units einheit unité unidad multiplier dimension decimals dezimalstellen currency
    währung devise source quelle fuente frequency frequenz format type category kategorie comment
    kommentar bemerkung notes update updated stand release publication collection scale"""
_DAY = re.compile(r"\d{1,4}[-./]\w{1,3}[-./]\d{2,4}\b")


class Label(NamedTuple):
    """``about`` is what the other rows above the table say in this column."""

    name: str
    group: str
    meaning: Meaning
    named: bool
    about: tuple[str, ...]


class Header(NamedTuple):
    """``row`` is the header as written, if there is one, and ``first`` the first row of data."""

    labels: list[Label]
    row: list[str]
    first: int
    short_by: int


def read_header(
    rows: list[list[str]], is_data: Callable[[list[str]], bool], numbers: list[int], width: int
) -> Header:
    """``numbers`` are the places of the columns that hold numbers."""
    data = [is_data(row) for row in rows]
    runs = (i for i in range(len(rows)) if all(data[i : i + _RUN]))
    body = next(runs, data.index(True) if any(data) else len(rows))
    above = [i for i in range(body) if not data[i]][-30:]
    merits = {i: _merit(rows[i], numbers, width) for i in reversed(above)}
    # Of equals the last is the header, unless it only continues one whose corner is empty too.
    best = max(merits, key=lambda i: (merits[i], i if rows[i][0] else -i), default=None)
    if best is None or merits[best] <= 0:
        first = next((i for i in range(body) if data[i] and len(rows[i]) == width), body)
        return Header(_labels([""] * width, [], numbers), [], first, 0)
    first = next((i for i in range(best, len(rows)) if data[i]), body)
    # A first row whose date is a gap, or whose value is, belongs to the table all the same.
    while first - 1 > best and all(is_gap(cell) or is_number(cell) for cell in rows[first - 1]):
        first -= 1
    row = rows[best]
    filled = max(len(row), numbers[-1] + 1)
    short_by = filled - len(row) if _lacks_leading_names(row, rows[first:][:20], filled) else 0
    others = [_padded(rows[i], width) for i in sorted(above, key=lambda i: abs(i - best)) if i != best]
    labels = _labels(_padded([""] * short_by + row, width), others, numbers)
    return Header(labels, row, first, short_by)


def _lacks_leading_names(row: list[str], data: list[list[str]], filled: int) -> bool:
    """Whether a header with fewer cells than the data stands over the last columns, as R writes it."""
    if len(row) >= filled or not data:
        return False
    counted = all(cells[0].isdecimal() for cells in data)
    return counted or bool(date_parts(data[0][0])) or meaning(row[0]).role == "date"


def _padded(row: list[str], width: int) -> list[str]:
    return (row + [""] * width)[:width]


def _merit(row: list[str], numbers: list[int], width: int) -> float:
    """How like a header a row is: it has a name for each column, and names that we know."""
    names = [cell for cell in row[:60] if cell and not (is_gap(cell) and not cell.isalpha())]
    needed = min(len(numbers), 59)
    if len(row) < width - 2 or len(names) < needed / 2 or all(is_gap(n) and len(n) > 1 for n in names):
        return 0.0
    if width > 1 and not any(row[1:]) and (len(row) > 1 or numbers != [1] or meaning(row[0]).rest):
        return 0.0  # A title.
    found = [meaning(name) for name in names]
    known = sum(1.0 if not m.rest else 0.3 * bool(row[0]) for m in found if m.role not in ("", "id"))
    figures = sum(is_number(name) and not name.isdecimal() for name in names)
    merit = min(len(names), width) + known - figures - 0.5 * abs(len(row) - width) + 0.01
    if _describes(row, found, numbers):
        return min(merit, 0.005)
    # The corner above the dates is often empty in a header, and never in a row of metadata.
    return merit + 0.5 if merit > 0 and not row[0] and len(names) >= width - 1 else merit


def _describes(row: list[str], found: list[Meaning], numbers: list[int]) -> bool:
    """Whether a row is a key with its values, such as "Unit, percent" or "Updated, 2021-11-01"."""
    if 0 in numbers or any(m[:2] == ("date", "") for m in found):
        return False
    values = [row[i] for i in numbers[:20] if i < len(row) and row[i]]
    dated = bool(values) and all(_DAY.match(cell) or date_parts(cell) for cell in values)
    return dated or row[0].endswith(":") or says(_METADATA, plain(row[0]))


def _labels(names: list[str], others: list[list[str]], numbers: list[int]) -> list[Label]:
    groups = _groups(names, others[:6], numbers)
    seen: Counter[str] = Counter()
    labels = []
    for place, (name, group) in enumerate(zip(names, groups, strict=True)):
        found = meaning(name)
        if any(plain(row[place]) in ("percent", "in percent") for row in others[:6]):
            found = found._replace(percent=True)
        full = " ".join(filter(None, [group, name]))[:200] or f"column {place + 1}"
        seen[full] += 1
        if seen[full] > 1:
            full += f" ({seen[full]})"
        labels.append(
            Label(full, group, found, bool(name), tuple(row[place] for row in others if row[place]))
        )
    return labels


def _groups(names: list[str], others: list[list[str]], numbers: list[int]) -> list[str]:
    """Where names repeat, the other header row that tells them apart. It may have merged cells."""
    if len({names[i] for i in numbers}) < len(numbers):
        for row in others:
            groups = row.copy()
            for i in range(1, len(groups)):
                groups[i] = groups[i] or groups[i - 1]
            if len({(groups[i], names[i]) for i in numbers}) == len(numbers):
                places = set(numbers)
                return [group * (i in places) for i, group in enumerate(groups)]
    return [""] * len(names)
