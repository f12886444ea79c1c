"""Some brokers give each ticker a row, and list its shares and options below under other names."""

import re

import numpy as np

from .kinds import names_an_option
from .table import Column, Table

_TICKER = re.compile(r"(?!CASH$|TOTAL$)/?[A-Z][A-Z0-9./]{0,5}")


def under_tickers(table: Table, name: Column) -> Table:
    """The table without those heading rows, and with the shares under their tickers."""
    quantity, price = (table.numbers_of(role) for role in ("quantity", "price"))
    heads = [bool(_TICKER.fullmatch(text)) for text in name.texts]
    below = [i for i in np.flatnonzero(np.isfinite(quantity)).tolist() if not heads[i]]
    shares = [i for i in below if not names_an_option(name.texts[i])]
    if name.role != "name" or not below or not heads[0]:
        return table
    for i in shares:
        repeats = quantity[i - 1] == quantity[i] and price[i - 1] == price[i]
        is_bare = np.isnan(quantity[i - 1]) and np.isnan(price[i - 1])
        if not (heads[i - 1] and (repeats or is_bare) and " " in name.texts[i]):
            return table
    dropped = {i - 1 for i in below if heads[i - 1] and (i in shares or np.isnan(quantity[i - 1]))}
    # A heading has the profit or value of the rows below. A ticker alone is a holding with no size.
    figures = [column.numbers for column in table.columns if column.numeric]
    if not dropped or not all(any(np.isfinite(numbers[i]) for numbers in figures) for i in dropped):
        return table
    rows, place = list(table.rows), table.columns.index(name)
    for i in shares:
        cells = rows[i].cells
        rows[i] = rows[i]._replace(cells=[*cells[:place], name.texts[i - 1], *cells[place + 1 :]])
    headers = [*table.headers[:place], "Symbol", *table.headers[place + 1 :]]
    return table.remade(headers, [row for i, row in enumerate(rows) if i not in dropped])
