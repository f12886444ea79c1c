"""Some sheets spread the sizes over two columns, which are made one here."""

import re

import numpy as np

from ...basics.arrays import Floats
from ..cells.vocabulary import says
from .table import Column, Table


def combine_columns(table: Table) -> None:
    _net_longs_and_shorts(table)
    _add_pledged(table)
    values = table.numeric("amount")
    # Derivatives may have an exposure where securities have a market value.
    if len(values) == 2 and not (np.isfinite(values[0].numbers) & np.isfinite(values[1].numbers)).any():
        one, other = sorted(values, key=lambda column: -column.counts.total())
        if says("exposure", f"{one.words} {other.words}"):
            _merge(table, one, "or", other, np.where(np.isnan(one.numbers), other.numbers, one.numbers))
    rates = [column for column in table.numeric("fx") if says("to_base", column.words)]
    if rates and len(values) == 1 and len(rates[0].counts) > 1:
        in_base = Column(f"{values[0].header} in base", values[0].cells, values[0].usual_mark)
        in_base.numbers = values[0].numbers * rates[0].numbers
        table.columns.append(in_base)


def _net_longs_and_shorts(table: Table) -> None:
    """Such as Long Qty and Short Qty."""
    by_words = {column.words: column for column in table.columns}
    for short in list(by_words.values()):
        long = by_words.get(re.sub(r"\bshort(s?)\b", r"long\1", short.words))
        if long and long is not short and (long.numeric or short.numeric) and long.role != "other":
            net = np.nan_to_num(long.numbers) - np.abs(np.nan_to_num(short.numbers))
            neither = np.isnan(long.numbers) & np.isnan(short.numbers)
            _merge(table, long, "less", short, np.where(neither, np.nan, net))


def _add_pledged(table: Table) -> None:
    """Shares that were pledged are not among those available, but are still held."""
    for pledged in table.numeric("other"):
        free = table.numeric("quantity")
        is_pledged = says("pledged", pledged.words) and says("quantity qty", pledged.words)
        extra = np.nan_to_num(pledged.numbers)
        if is_pledged and extra.any() and len(free) == 1 and says("available", free[0].words):
            _merge(table, free[0], "plus", pledged, free[0].numbers + extra)


def _merge(table: Table, kept: Column, word: str, dropped: Column, numbers: Floats) -> None:
    cells = [one or other for one, other in zip(kept.texts, dropped.texts, strict=True)]
    both = Column(kept.header, cells, kept.usual_mark)
    both.role, both.rank, both.words = kept.role, kept.rank, kept.words
    both.header, both.numbers = f"{kept.header} {word} {dropped.header}", numbers
    table.columns[table.columns.index(kept)] = both
    table.columns.remove(dropped)
