"""Which positions are short. Many sheets write a short's size as positive, and mark it elsewhere."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Flags, Floats
from ...basics.errors import ChoiceNeeded, DataError
from ...basics.notes import Note
from ...basics.phrases import listed, quoted
from ..cells.vocabulary import plain, says
from .sizes import Sizing
from .table import NO, YES, Column, Table

NONE = "none"
_MOST_SIDES = 12
_HELD = {"long": 1, "lang": 1, "largo": 1, "short": -1, "shorts": -1, "kurz": -1, "corto": -1}
_BUYING = """buy buys bought bot purchase purchases purchased acquisition subscription subscribe deposit
    kauf achat compra acquisto koop aankoop köp kop"""
_SELLING = """sell sells sold sld sale sales disposal redemption redeem withdrawal verkauf vente venta
    venda vendita verkoop salj"""
_TRADED = dict.fromkeys(_BUYING.split(), 1) | dict.fromkeys(_SELLING.split(), -1)
# These may be trades, or advice on what is held, so they are asked about and never just read.
_CHANGED = _TRADED | {"add": 1, "increase": 1, "reduce": -1, "decrease": -1, "trim": -1}
_OF_TRADES = ("transaction", "transactions", "txn", "trade", "order", "operation", "activity")
_LETTERS = {"l": 1, "b": 1, "1": 1, "+1": 1, "1.0": 1, "+": 1, "s": -1, "ss": -1, "sh": -1}
_LETTERS |= {"-1": -1, "-1.0": -1, "-": -1}
_NOT_A_SIDE = "term duration dated maturity bond bonds treasury etf fund name for_sale"
_SHORT_FLAGS = ("short", "is short", "short flag", "short position", "shorted", "sold short")
_LONG_FLAGS = ("long", "is long")
_OPPOSITES = "dr cr debit credit pay receive owned borrowed owed asset liability pos neg"


class Signed(NamedTuple):
    """The ``sizes`` with their signs, and the rows that the sheet marks as ``short``.

    A derivative's negative value may be just a loss, so its side does not show in its size.
    """

    sizes: Floats
    short: Flags


def signed_sizes(table: Table, name: Column, sizing: Sizing, answer: str | None) -> Signed:
    sizes = sizing.column.numbers
    short = np.zeros(len(sizes), bool)
    for column in table.columns:
        if column.numeric and (column in (sizing.quantity, sizing.weight) or _mirrors(column, sizes)):
            short |= column.numbers < 0
    sides = [c for c in table.columns if c not in (name, sizing.column, sizing.quantity, sizing.price)]
    if answer is not None:
        marked = _answered(table, sides, answer)
    else:
        marked = np.array([_heads_shorts(row.section) for row in table.rows], bool)
        has_signs = bool((short | (sizes < 0)).any())
        for column in sides:
            if (found := _marked(table, column, sizes, has_signs)) is not None:
                marked |= found
                has_signs = True
        if not has_signs and not marked.any():
            _ask_about_pairs(sides, sizes)
            _ask_about_sales(sides, sizes)
    is_short = marked | (short & (sizes > 0)) | (table.numbers(sizing.quantity) < 0)
    return Signed(np.where(short | marked, -np.abs(sizes), sizes), is_short)


def turned_short(names: list[str]) -> list[Note]:
    """A remark on the rows to which `signed_sizes` gave a sign, if there are any."""
    text = (
        f"Rows with a positive size that the sheet marks as short were read as short: {len(names):,}."
    )
    return [Note("shorts", text, positions=names)] if names else []


def _mirrors(column: Column, sizes: Floats) -> bool:
    """Whether a column is the sizes with signs, as Net is beside Gross."""
    both = np.isfinite(column.numbers) & np.isfinite(sizes)
    same = np.isclose(np.abs(column.numbers[both]), np.abs(sizes[both]), 1e-6, 0)
    is_size = column.role in ("amount", "notional", "size", "")
    return bool(is_size and both.any() and same.mean() > 0.6 and (column.numbers[both] > 0).any())


def _heads_shorts(section: str) -> bool:
    if not section or len(section) > 60:
        return False
    words = plain(section)
    return says("short shorts written", words) and not says(f"{_NOT_A_SIDE} long", words)


def _side(cell: str, known: dict[str, int]) -> int:
    words = plain(cell).split()
    found = {known[word] for word in words if word in known}
    return (
        found.pop() if len(found) == 1 and len(words) < 5 and not says(_NOT_A_SIDE, plain(cell)) else 0
    )


def _are_answers(values: Iterable[str]) -> bool:
    return {value.casefold() for value in values} <= YES | NO


def _marked(table: Table, column: Column, sizes: Floats, has_signs: bool) -> Flags | None:
    """The rows that this column marks as short, or None if it is no side."""
    cells = [cell if np.isfinite(size) else "" for cell, size in zip(column.cells, sizes, strict=True)]
    values = set(cells) - {""}
    if not values or len(values) > _MOST_SIDES or column.role in ("other", "maturity", "ticker"):
        return None
    if any(value.casefold() == "hold" for value in values):  # Buy and Sell are then advice.
        return None
    if column.role != "side" and _are_answers(values):
        if column.words in _SHORT_FLAGS:
            return np.array([cell.casefold() in YES for cell in cells])
        if column.words in _LONG_FLAGS:
            denied = np.array([cell.casefold() in NO for cell in cells])
            if not (has_signs or denied.any()) and sum(map(bool, cells)) < np.isfinite(sizes).sum():
                raise _question(column, [""])  # Only the longs are ticked, so a blank may be a short.
            return denied
        return None
    is_side = column.role == "side" or (
        column.words in _OF_TRADES and any(_side(value, _TRADED) for value in values)
    )
    is_headed = is_side or column.words in ("position", "sign", "pos")
    signs = {value: _side(value, _HELD) for value in values}
    if is_headed or column.role == "type":
        signs = {value: signs[value] or _side(value, _TRADED) for value in values}
    letters = {value: _LETTERS.get(value.casefold(), 0) for value in values}
    if is_headed or (
        column.role in ("", "type") and set(letters.values()) == {1, -1} and "B" not in values
    ):
        signs = {value: signs[value] or letters[value] for value in values}
    if "-" in values and "+" not in values:
        signs["-"] = 0
    unknown = sorted(value for value in values if not signs[value] and value.strip("-"))
    if is_side and unknown and not has_signs:
        if len(values) > 2 and any(signs.values()):
            raise DataError(
                f"The column {quoted(column.header)} has the side {quoted(unknown[0])}. Write Long or "
                "Short. If these are transactions, export the holdings instead."
            )
        if column.words != "action" or any(signs.values()):
            raise _question(column, sorted(values))
    if not is_headed:
        exact = any(plain(value) in _HELD and signs[value] < 0 for value in values)
        if not (exact or (not unknown and 1 in signs.values())):
            return None
    for row, cell, size in zip(table.rows, cells, sizes.tolist(), strict=True):
        if is_headed and size < 0 and signs.get(cell, 0) > 0 and not says("cash", plain(cell)):
            raise DataError(
                f"Line {row.line:,} of the positions has the side {quoted(cell)} and a size of "
                f"{size:,.10g}. Write Long or Short, with a negative size only for a short."
            )
    return np.array([signs.get(cell, 0) < 0 for cell in cells]) if any(signs.values()) else None


def _ask_about_pairs(columns: list[Column], sizes: Floats) -> None:
    """A column of two terse values, under a header that we do not know, may be a side.

    So may one or two values of any kind, under a header that asks whether the row is short or long.
    """
    for column in columns:
        if column.role not in ("", "type", "size") or says("class no nr number row", column.words):
            continue
        cells = [cell for cell, size in zip(column.texts, sizes, strict=True) if np.isfinite(size)]
        values = sorted(set(cells) - {""})
        if len(values) > 2 or _are_answers(values):
            continue
        if column.words in (*_SHORT_FLAGS, *_LONG_FLAGS):
            raise _question(column, values)
        if len(values) < 2 or values == ["A", "B"]:
            continue
        terse = all(len(value) == 1 for value in values) and (not column.numeric or len(cells) > 2)
        worded = all(says(_OPPOSITES, plain(value)) for value in values)
        if terse or worded:
            raise _question(column, values)


def _ask_about_sales(columns: list[Column], sizes: Floats) -> None:
    """A column that mostly speaks of buying and selling may be a side, whatever its header."""
    for column in columns:
        if column.numeric or column.role in ("other", "ticker"):
            continue
        cells = [cell for cell, size in zip(column.texts, sizes, strict=True) if cell and size > 0]
        if len(values := sorted(set(cells))) > _MOST_SIDES or "hold" in map(str.casefold, values):
            continue
        signs = {value: _side(value, _CHANGED) for value in values}
        if -1 in signs.values() and 2 * sum(bool(signs[cell]) for cell in cells) >= len(cells):
            raise _question(column, values)


def _question(column: Column, values: list[str]) -> ChoiceNeeded:
    choices = [f"{column.header}={value}" for value in values]
    return ChoiceNeeded(
        f"The column {quoted(column.header)} may give each position's side. Say which rows are short: "
        f"{listed([quoted(choice) for choice in [*choices, NONE]], 13, 'or')}.",
        "shorts",
        [*choices, NONE],
    )


def _answered(table: Table, columns: list[Column], answer: str) -> Flags:
    wanted = answer.strip().casefold()
    if wanted == NONE:
        return np.zeros(len(table.rows), bool)
    for column in columns:
        found = np.array([f"{column.header}={cell}".casefold() == wanted for cell in column.cells])
        if found.any():
            if _side(column.cells[found.argmax()], _CHANGED) < 0:  # Sale and Sell are one answer.
                found |= np.array([_side(cell, _CHANGED) < 0 for cell in column.cells])
            return found
    raise DataError(
        f"No row of the positions has {quoted(answer)}. Give the mark of a short as HEADER=VALUE, or "
        f"“{NONE}”."
    )
