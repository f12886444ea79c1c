"""Turn the rows of a table into holdings."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import DataError
from ...basics.notes import DOUBT, FAULT, Note
from ...basics.phrases import listed, quoted
from ...holdings.positions import PRICED, Holding
from ...market.symbols import without_marks
from ..cells.numbers import is_gap
from ..cells.vocabulary import plain, says
from .arithmetic import explained, near, rounding
from .derivatives import as_exposures
from .identity import description_column, has_tickers, isin_column
from .kinds import COINS, Facts, flagged_as_cash, is_single_bond, kind_of
from .listings import row_symbols, unknown_exchanges, unread_currencies
from .measures import measure_and_scale
from .notionals import unknown_notionals, with_notionals
from .quotes import Quotes, read_quotes
from .signs import Signed, turned_short
from .sizes import Sizing
from .table import Column, Table, first
from .terms import Terms
from .totals import Entry, find_totals, is_total_label

_ACCOUNT_TYPES = {"cash", "margin", "short", "financing"}


def read_holdings(
    table: Table, name: Column, sizing: Sizing, signed: Signed, notes: list[Note]
) -> tuple[list[Holding], str, str | None]:
    """The holdings, their measure and the base currency."""
    sizes = signed.sizes
    is_turned = (sizes < 0) & (sizing.column.numbers > 0)
    description = description_column(table, name)
    ids = table.texts(isin_column(table) or first([c for c in table.having("id") if c is not name]))
    facts = _facts(table, name, description, sizing)
    kinds = [kind_of(row) for row in facts]
    labels = [row.code or row.description or id_ for row, id_ in zip(facts, ids, strict=True)]
    labels = [label or _stray_label(row.cells) for label, row in zip(labels, table.rows, strict=True)]
    quotes = read_quotes(table, sizing, kinds)
    coins = [kind == "coin" for kind in kinds]
    symbols = row_symbols(table, name, quotes.currencies, coins, sizing.price is not None)
    sizes = _filled(table, sizing, sizes, kinds)
    sized = _sized_rows(table, sizing, sizes, labels, kinds, notes)
    bare = _bare_rows(table, name, sizing, symbols, ids)
    entries = [
        Entry(
            table.rows[i].line,
            labels[i],
            float(sizes[i]),
            kinds[i] == "cash",
            bool(ids[i]),
            bare[i],
            facts[i].price,
            facts[i].ratio,
        )
        for i in sized
    ]
    totals = find_totals(entries, rounding(sizes), notes)
    kept = [i for place, i in enumerate(sized) if place not in totals]
    measure, scale = measure_and_scale(sizing, sizes[kept], notes)
    sizes, unknown = with_notionals(table, sizing, signed._replace(sizes=sizes), kinds, measure)
    sizes = scale * sizes
    others = _other_columns(table, name, sizing)
    holdings = []
    for i in kept:
        kind = "security" if coins[i] else kinds[i]
        is_listed = kind == "security" or (kind == "bond" and not _is_issue(facts[i]))
        holdings.append(
            Holding(
                labels[i],
                symbols[i] if is_listed else None,
                kind,
                float(sizes[i]),
                quotes.currencies[i] or None,
                quotes.prices[i],
                details=tuple((header, column.cells[i]) for header, column in others.items()),
            )
        )
    terms = Terms(table, list(others.values()))
    by_row = {i: terms.given_to(row, i) for i, row in zip(kept, holdings, strict=True)}
    holdings = as_exposures(by_row, table, sizing, signed.short, measure, quotes.base, notes)
    notes += unknown_notionals(
        [row for i, row in zip(kept, holdings, strict=True) if unknown[i]], measure
    )
    notes += terms.notes
    if bare_coins := [row.name for row in holdings if row.symbol in COINS and not row.price]:
        shown = listed(list(map(quoted, bare_coins)))
        text = (
            f"Read as a listed fund or share, and not as a coin: {shown}. For the coin, "
            "write its code as in BTC-USD."
        )
        notes.append(Note("coin-or-share", text, DOUBT, positions=bare_coins))
    marks = [ids[i] or (facts[i].description if kinds[i] == "bond" else "") for i in kept]
    holdings = _told_apart(holdings, marks, notes)
    by_row = dict(zip(kept, holdings, strict=True))
    names = {i: row.name for i, row in by_row.items()}
    notes += _odd_values(table, sizing, quotes, [i for i in kept if kinds[i] == "security"], names)
    notes += turned_short([names[i] for i in kept if is_turned[i]])
    notes += unknown_exchanges(table, name, by_row) + unread_currencies(table, by_row)
    return holdings, measure, quotes.base


def _is_issue(row: Facts) -> bool:
    """A single bond's ticker is its issuer's, which on Yahoo is a share."""
    return is_single_bond(row) or abs(row.ratio - 0.01) < 0.001


def _stray_label(cells: list[str]) -> str:
    """A total or cash may be named in any column."""
    texts = [cell for cell in cells[:20] if cell[:1].isalpha()]
    return next((text for text in texts if is_total_label(text) or text.casefold() == "cash"), "")


def _facts(table: Table, name: Column, description: Column | None, sizing: Sizing) -> list[Facts]:
    # Some brokers' Type says whether a share was bought with cash or on margin.
    types = [
        column.texts
        for column in table.text("type")
        if not {cell.casefold() for cell in column.counts} <= _ACCOUNT_TYPES
        or column.counts.total() < len(table.rows) / 2
    ]
    types.insert(0, flagged_as_cash(table))
    sections = {row.section for row in table.rows}
    accounts = {section for section in sections if says("account acct ira", plain(section))}
    types.append(["" if row.section in accounts else row.section for row in table.rows])
    types.append(["coin" if says("coin crypto", name.words) else ""] * len(table.rows))
    for column in table.text("sector"):
        types.append([cell if cell.casefold().startswith("cash") else "" for cell in column.texts])
    notional = table.numbers_of("notional")
    notional_only = (table.numbers(sizing.value) == 0) & (np.abs(notional) > 0)

    def filled(role: str) -> list[bool]:
        columns = [[text.strip("0.,%") for text in column.texts] for column in table.having(role)]
        return [any(cells) for cells in zip(table.texts(None), *columns, strict=True)]

    codes = list(map(without_marks, name.texts))
    facts = zip(
        codes,
        table.texts(description),
        zip(*types, strict=True),
        table.numbers(sizing.price).tolist(),
        sizing.ratios(table).tolist(),
        notional_only.tolist(),
        filled("strike"),
        filled("maturity"),
        [code != text for code, text in zip(codes, name.texts, strict=True)],
        strict=True,
    )
    return [Facts(*row) for row in facts]


def _filled(table: Table, sizing: Sizing, sizes: Floats, kinds: list[str]) -> Floats:
    """Cash may have a value but no quantity, and a derivative a notional but no value."""
    kind = np.array(kinds, object)
    if sizing.measure == "quantity":
        return np.where(np.isnan(sizes) & (kind == "cash"), table.numbers(sizing.value), sizes)
    notional = table.numbers_of("notional", "quantity")
    return np.where(
        np.isnan(sizes) & np.isin(kind, ("future", "other")) & np.isfinite(notional), 0.0, sizes
    )


def _sized_rows(
    table: Table, sizing: Sizing, sizes: Floats, labels: list[str], kinds: list[str], notes: list[Note]
) -> list[int]:
    unsized = []
    numbers = [column.numbers for column in table.columns if column.numeric]
    benchmarks = [
        c.numbers for c in table.numeric("other") if says("benchmark bench bmrk bmk", c.words)
    ]
    last = max(np.flatnonzero(np.isfinite(sizes)), default=len(sizes))
    for i in np.flatnonzero(np.isnan(sizes)).tolist():
        label, cell = labels[i], sizing.column.cells[i]
        is_text = (" " in label or ":" in label) and not _has_any(numbers, i)
        is_footnote = is_text and (i > last or (len(numbers) > 2 and not label.isupper()))
        if i > last and table.rows[i].line - table.rows[last].line > i - last:  # Below an empty line.
            is_footnote = is_footnote or not label.isupper()
        if not label or is_footnote or is_total_label(label) or (kinds[i] == "cash" and is_gap(cell)):
            continue
        # A weight may be "<0.01%", and a benchmark has members that are not held.
        if cell.startswith("<") or (is_gap(cell) and _has_any(benchmarks, i)):
            sizes[i] = 0.0
        elif is_gap(cell):
            unsized.append(label)
        else:
            raise DataError(
                f"Line {table.rows[i].line:,} of the positions gives {quoted(label)} the size "
                f"{quoted(cell)}. Write a plain number, negative for a short."
            )
    if unsized:
        names = listed(list(map(quoted, unsized)))
        text = f"Left out for having no size: {names}. The VaR misses any risk in them."
        notes.append(Note("no-size", text, FAULT, positions=unsized))
    return list(np.flatnonzero(np.isfinite(sizes)).tolist())


def _has_any(columns: list[Floats], row: int) -> bool:
    return any(np.isfinite(numbers[row]) for numbers in columns)


def _bare_rows(
    table: Table, name: Column, sizing: Sizing, symbols: list[str | None], ids: list[str]
) -> list[bool]:
    """Rows with none of the marks of a holding that this sheet's rows have."""
    marks = [[bool(id_) for id_ in ids]]
    marks += [np.isfinite(table.numbers(sizing.price)).tolist()]
    if sizing.price is None and sizing.quantity is not sizing.column and not has_tickers(name):
        marks += [np.isfinite(table.numbers(sizing.quantity)).tolist()]
    if has_tickers(name):
        pairs = zip(name.texts, symbols, strict=True)
        marks += [
            [
                bool(code)
                and (code.isupper() or code.isdecimal() or (bool(symbol) and not code.istitle()))
                for code, symbol in pairs
            ]
        ]
    if not any(map(any, marks)):
        return [False] * len(ids)
    return [not any(row) for row in zip(*marks, strict=True)]


def _other_columns(table: Table, name: Column, sizing: Sizing) -> dict[str, Column]:
    others: dict[str, Column] = {}
    for place, column in enumerate(table.columns, 1):
        if column not in (name, sizing.column) and (column.header or column.counts):
            taken = not column.header or column.header in others
            others[f"{column.header or 'Column'} {place}" if taken else column.header] = column
    return others


def _odd_values(
    table: Table, sizing: Sizing, quotes: Quotes, rows: list[int], labels: dict[int, str]
) -> list[Note]:
    """Shares whose value is far from quantity times price, where that holds for nearly all others."""
    ratio = sizing.ratios(table)
    rows = [i for i in rows if np.isfinite(ratio[i])]
    fits = explained(table, ratio) | near(ratio, 1.0, 0.25)
    odd = [i for i in rows if not fits[i] and table.numbers(sizing.price)[i] > 0.05]
    in_one = len({quotes.currencies[i] for i in rows}) == 1
    if not odd or not in_one or sizing.in_one_currency or 3 * len(odd) > len(rows):
        return []
    names = listed([quoted(labels[i]) for i in odd])
    text = f"The value is not the quantity times the price for {names}. Check those rows."
    return [Note("row-disagrees", text, DOUBT, positions=[labels[i] for i in odd])]


def _told_apart(holdings: list[Holding], marks: list[str], notes: list[Note]) -> list[Holding]:
    """Rows of one name may be different securities, as an issuer's bonds are. ``marks`` show which."""
    seen: dict[tuple[str, str | None], set[str]] = defaultdict(set)
    for row, mark in zip(holdings, marks, strict=True):
        if row.kind in PRICED and mark:
            seen[row.name, row.symbol].add(mark)
    shared = {key for key, found in seen.items() if len(found) > 1}
    if added := [name for name, symbol in seen if symbol and (name, symbol) in shared]:
        names = listed(list(map(quoted, added)))
        text = f"Added up under one ticker, although their identifiers differ: {names}."
        notes.append(Note("shared-ticker", text, DOUBT, positions=added))
    return [
        replace(row, name=f"{row.name} ({mark})")
        if mark and not row.symbol and (row.name, None) in shared
        else row
        for row, mark in zip(holdings, marks, strict=True)
    ]
