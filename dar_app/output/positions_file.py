"""Positions as a sheet that can be edited, and read back whole."""

import csv
import io
from decimal import Decimal
from typing import Any

from dar_core import Positions
from dar_core.holdings.factors.types import PROXY_TYPES
from dar_core.readers.positions.own_layout import (
    BASE,
    FROM_SHEET,
    NOTIONAL,
    OWN_HEADERS,
    PRICE,
    SIZE_CURRENCY,
    SIZE_HEADERS,
)
from dar_core.readers.positions.terms import term_named

from .csv_files import spreadsheet_text


def positions_csv(positions: Positions) -> str:
    """A row for each holding, with its Name, Symbol, Kind, size and Currency, then the rest."""
    rows = positions.listing
    scale = 100 if positions.measure == "weight" else 1
    texts: dict[str, list[str | None]] = {
        "Name": [row.name for row in rows],
        "Symbol": [row.symbol for row in rows],
        "Kind": [row.kind for row in rows],
    }
    columns = {
        header: [spreadsheet_text(text or "") for text in cells] for header, cells in texts.items()
    }
    columns[SIZE_HEADERS[positions.measure]] = [plain_number(row.size, scale) for row in rows]
    columns["Currency"] = [spreadsheet_text(row.currency or "") for row in rows]
    if any(row.price for row in rows):
        columns[PRICE] = [plain_number(row.price) if row.price else "" for row in rows]
    if positions.base:
        columns[BASE] = [spreadsheet_text(positions.base)] * len(rows)
    terms: dict[str, list[Any]] = {
        "Proxy": [spreadsheet_text(row.proxy or "") for row in rows],
        "Proxy type": [row.proxy_type if row.proxy_type in PROXY_TYPES else "" for row in rows],
        "Duration": [plain_number(row.duration) for row in rows],
        "Delta": [plain_number(row.delta) for row in rows],
        "Hedged": ["yes" if row.hedged else "" for row in rows],
        "Multiplier": [plain_number(row.multiplier) for row in rows],
        NOTIONAL: [plain_number(row.notional, scale) for row in rows],
        SIZE_CURRENCY: [spreadsheet_text(row.size_currency or "") for row in rows],
    }
    columns |= {header: cells for header, cells in terms.items() if any(cells)}
    details = [dict(row.details) for row in rows]
    taken = {header.casefold() for header in OWN_HEADERS}
    for header in dict.fromkeys(header for row in details for header in row):
        is_ours = header.casefold() in taken or term_named(header) is not None
        shown = spreadsheet_text(header) + FROM_SHEET * is_ours
        columns[shown] = [spreadsheet_text(row.get(header, "")) for row in details]
    writer = csv.writer(file := io.StringIO(), lineterminator="\n")
    writer.writerows([list(columns), *zip(*columns.values(), strict=True)])
    return file.getvalue()


def plain_number(value: float | None, scale: int = 1) -> str:
    """Every digit. Three decimals get a fourth, so that the point cannot pass for a thousands mark."""
    if value is None:
        return ""
    text = f"{(Decimal(repr(float(value))) * scale).normalize():f}"
    return f"{text}0" if len(text.partition(".")[2]) == 3 else text
