"""A table of holdings: its cells by column, as text and as numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats
from ..cells.numbers import evident_mark, is_gap, is_number, parse_numbers
from ..grid.grid import spread
from .headers import SIZES, read_header

# A cell's answer to its header, in lower case. A spreadsheet writes TRUE in its own language.
_YES = "yes y true 1 1.0 x ja wahr waar oui vrai si sí sì verdadero vero"
_NO = "no n false 0 0.0 nein falsch nee onwaar non faux falso"
YES, NO = set(_YES.split()), set(_NO.split())

_BLANK = re.compile(r"[-–—−.*?\s]*|n[/.]a\.?|#n/a.*|null|none|nan|unassigned", re.IGNORECASE)


def is_blank(cell: str) -> bool:
    """Narrower than a gap among numbers, because C and NA are tickers."""
    return bool(_BLANK.fullmatch(cell)) and cell != "NAN"


class Row(NamedTuple):
    """``section`` is the heading above the row, and ``part`` numbers the tables that were joined."""

    line: int
    cells: list[str]
    section: str = ""
    part: int = 0


@dataclass(eq=False)
class Column:
    header: str
    cells: list[str]
    usual_mark: str
    role: str = field(init=False)
    rank: int = field(init=False)
    words: str = field(init=False)

    def __post_init__(self) -> None:
        self.role, self.rank, self.words = read_header(self.header)

    @cached_property
    def texts(self) -> list[str]:
        blank = {cell for cell in set(self.cells) if is_blank(cell)}
        return ["" if cell in blank else cell for cell in self.cells]

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(filter(None, self.texts))

    @cached_property
    def numeric(self) -> bool:
        sample = [cell for cell in spread(list(self.counts), 100) if not is_gap(cell)]
        found = sum(map(is_number, sample))
        return found > 0 and (2 * found >= len(sample) or self.role in SIZES)

    @cached_property
    def numbers(self) -> Floats:
        return parse_numbers(self.cells, self.usual_mark)


class Table:
    """``decimal`` is the user's mark, and ``fallback`` serves where no cell shows one."""

    def __init__(
        self, headers: Sequence[str], rows: list[Row], decimal: str | None = None, fallback: str = "."
    ) -> None:
        self.headers, self.rows, self._decimal = list(headers), rows, decimal
        self.columns = [
            Column(header, [row.cells[i] if i < len(row.cells) else "" for row in rows], fallback)
            for i, header in enumerate(headers)
        ]
        numeric = [column for column in self.columns if column.numeric]
        evident = decimal or evident_mark(cell for c in numeric for cell in spread(c.cells, 200))
        self.mark, self.mark_assumed = evident or fallback, not evident
        for column in numeric:
            column.usual_mark = decimal or evident_mark(column.cells) or self.mark

    def only(self, keep: Sequence[bool]) -> "Table":
        rows = [row for row, kept in zip(self.rows, keep, strict=True) if kept]
        return self.remade(self.headers, rows)

    def remade(self, headers: Sequence[str], rows: list[Row]) -> "Table":
        return Table(headers, rows, self._decimal, self.mark)

    def numeric(self, *roles: str) -> list[Column]:
        """The columns of numbers that have these roles, the likeliest first."""
        return [column for column in self.having(*roles) if column.numeric]

    def text(self, *roles: str) -> list[Column]:
        return [column for column in self.having(*roles) if not column.numeric]

    def having(self, *roles: str) -> list[Column]:
        found = [column for column in self.columns if column.role in roles and column.counts]
        return sorted(found, key=lambda column: (roles.index(column.role), column.rank))

    def texts(self, column: Column | None) -> list[str]:
        return column.texts if column else [""] * len(self.rows)

    def numbers(self, column: Column | None) -> Floats:
        return column.numbers if column else np.full(len(self.rows), np.nan)

    def numbers_of(self, *roles: str) -> Floats:
        """Those of the likeliest column with one of these roles, or NaN where there is none."""
        return self.numbers(first(self.numeric(*roles)))


def first(columns: Sequence[Column]) -> Column | None:
    return columns[0] if columns else None
