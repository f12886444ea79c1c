"""Which column has the positions' sizes, and in what measure."""

from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import ChoiceNeeded, DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import listed, quoted
from ...market.symbols import major
from ..cells.vocabulary import plain, says
from .arithmetic import Product, explained, in_proportion, is_whole, near, products, ratios
from .books import accounts
from .listings import currency_in, row_currencies
from .table import Column, Table, first

_MEASURE = {"amount": "amount", "notional": "amount", "weight": "weight", "quantity": "quantity"}


class Sizing(NamedTuple):
    """The column of sizes, and those beside it. An empty ``measure`` is not known.

    ``in_one_currency`` is set where the weights show that the values share a currency.
    """

    column: Column
    measure: str
    quantity: Column | None
    price: Column | None
    value: Column | None
    weight: Column | None
    in_one_currency: bool

    def ratios(self, table: Table) -> Floats:
        return ratios(*map(table.numbers, (self.quantity, self.price, self.value)))


def choose_sizes(
    table: Table, name: Column, wanted: str | None, measure: str | None, notes: list[Note]
) -> Sizing:
    offered = [c for c in table.columns if c.numeric and c is not name]
    if not offered:
        raise DataError("No positions were found: no row has a size. Give each a number.")
    trios = [trio for trio in products(table) if name not in trio]
    quantity, price = _quantity_and_price(table, trios)
    weights = table.numeric("weight")
    groups = accounts(table)
    values = _values(table, trios, name)
    pairs = [(v, w) for v in values for w in weights if in_proportion(v.numbers, w, groups)]
    if not pairs:  # A fund of swaps has weights that follow its notionals.
        notionals = table.numeric("notional")
        pairs = [(v, w) for v in notionals for w in weights if in_proportion(v.numbers, w, groups)]
    weight = pairs[0][1] if pairs else first(weights)
    agreeing = [value for value, _ in pairs]

    def sizing(column: Column, known: str = "") -> Sizing:
        known = known or _MEASURE.get(column.role, "amount" if column in values else "")
        if any("%" in cell for cell in column.counts):
            known = "weight"
        value = column if (measure or known) == "amount" else first(agreeing or values)
        return Sizing(column, measure or known, quantity, price, value, weight, value in agreeing)

    if wanted is not None:
        chosen = [c for c in offered if c.header.casefold() == str(wanted).strip().casefold()]
        if not chosen:
            raise _which(offered, f"The positions have no column of numbers headed {quoted(wanted)}.")
        return sizing(chosen[0], "quantity" if chosen[0] is quantity else "")
    if measure in ("weight", "quantity") and (own := weight if measure == "weight" else quantity):
        return sizing(own)
    if quantity and _lists_trades(table):
        text = (
            "The rows look like trades, so their quantities were added up. The positions are right "
            "only if the sheet has every trade, and there was no split."
        )
        notes.append(Note("trades", text, DOUBT))
        return sizing(quantity, "quantity")
    if values:
        value = _best_value(table, agreeing or values, trios)
        return sizing(value) if agreeing else sizing(*_check(table, sizing(value), trios, notes))
    whole = [c for c in offered if not c.role and "%" in c.header + c.cells[0] and _adds_up(c)]
    if not weights and len(whole) == 1:
        return sizing(whole[0], "weight")
    if weights:
        return sizing(_only([c for c in weights if _adds_up(c)] or weights))
    if quantity:
        rivals = table.numeric("quantity")
        return sizing(quantity if trios or not rivals else _only(rivals), "quantity")
    open_ = table.numeric("size") or [c for c in offered if c.role in ("", "name", "fund", "account")]
    weighted = [column for column in offered if says("weight weights allocation", column.words)]
    if not open_ and len(weighted) == 1:  # Such as an index's weights, or a target's.
        return sizing(weighted[0], "weight")
    if not open_:
        raise _which(offered)
    return sizing(_only(open_))


def _lists_trades(table: Table) -> bool:
    """Whether there are buys and sells on several days, whose values are those of their own days."""
    sides = (cell for column in table.text("side", "type") for cell in list(column.counts)[:20])
    dated = any(len(column.counts) > 1 for column in table.having("date"))
    return dated and any(says("buy sell bought sold kauf verkauf", plain(cell)) for cell in sides)


def _quantity_and_price(table: Table, trios: list[Product]) -> tuple[Column | None, Column | None]:
    for trio in trios:
        if trio.price.role or (trio.quantity.role and trio.value.role):
            return trio.quantity, trio.price
    for trio in trios:  # With no header to tell them apart, the quantities are the whole numbers.
        whole = [not np.nansum(column.numbers % 1) for column in (trio.quantity, trio.price)]
        if (
            whole == [True, False]
            and len({trio.value for trio in trios}) == 1
            and not trio.quantity.role
        ):
            return trio.quantity, trio.price
    return first(table.numeric("quantity")), first(table.numeric("price"))


def _values(table: Table, trios: list[Product], name: Column) -> list[Column]:
    """The columns that may be market values, by header or by arithmetic."""
    found = table.numeric("amount")
    # An unknown price times a known quantity may be the cost, and the quantity is then safer.
    found += [t.value for t in trios if t.price.role or (not found and t.quantity.role != "quantity")]
    if not found and (weight := first(table.numeric("weight"))):
        groups = accounts(table)
        unknown = [
            c for c in table.numeric("") if c is not name and np.nansum(np.abs(c.numbers)) > 1000
        ]
        found = [c for c in unknown if len(c.counts) > 2 and in_proportion(c.numbers, weight, groups)]
    found = found or table.numeric("notional")
    if table.numeric("quantity") or table.numeric("weight"):
        # A bare "USD" or "Total" beside a quantity counts only where the arithmetic bears it out.
        borne = {trio.value for trio in trios}
        found = [c for c in found if c.rank != 6 or c in borne or table.numeric("weight")]
    return list(dict.fromkeys(found))


def _best_value(table: Table, values: list[Column], trios: list[Product]) -> Column:
    local = {t.value for t in trios if _is_local(table, t)}
    values = [column for column in values if column not in local] or values
    ranks = [column.rank if column.role else 9 for column in values]
    best = [column for column, rank in zip(values, ranks, strict=True) if rank == min(ranks)]
    based = [column for column in best if says("base book portfolio reporting", column.words)]
    based = based or [column for column in best if currency_in(column.header)]
    borne = [column for column in best if any(trio.value is column for trio in trios)]
    return _only(based or borne or best)


def _is_local(table: Table, trio: Product) -> bool:
    """Whether each value is in its own row's currency, where those differ."""
    ratio = ratios(*(column.numbers for column in trio))
    at_par = near(ratio, 1.0) | near(ratio, 0.01)
    codes = row_currencies(table, trio.value)
    return len(
        {major(code) for code, fits in zip(codes, at_par, strict=True) if code and fits}
    ) > 1 and (
        len(table.text("currency")) < 2 or all(len(c.counts) > 1 for c in table.text("currency"))
    )


def _check(table: Table, sizing: Sizing, trios: list[Product], notes: list[Note]) -> tuple[Column, str]:
    """The column to use and its measure, where no weights bear out the values."""
    value, weight, quantity = sizing.column, sizing.weight, sizing.quantity
    trio = next((trio for trio in trios if trio.value is value), None)
    disagree = weight is not None and in_proportion(value.numbers, weight, accounts(table)) is False
    if trio and _is_local(table, trio):
        used = weight if weight and _adds_up(weight) else trio.quantity
        text = f"{quoted(value.header)} is in several currencies, so {quoted(used.header)} was used."
        notes.append(Note("local-values", text))
        return used, "weight" if used is weight else "quantity"
    if weight and disagree:
        text = f"{quoted(value.header)} is not in proportion to {quoted(weight.header)}."
        if trio:
            text += " It was used, as it is the quantity times the price."
            notes.append(Note("sizes-disagree", text, DOUBT))
        elif value.rank and table.having("maturity") and _adds_up(weight):
            text += " It may be the size of each issue, so the weights were used."
            notes.append(Note("sizes-disagree", text, DOUBT))
            return weight, "weight"
        else:
            raise _which([value, weight, *filter(None, [quantity])], text)
    elif not trio and quantity and sizing.price and not _has_rates(table, sizing):
        times = f"{quoted(quantity.header)} times {quoted(sizing.price.header)}"
        raise _which([value, quantity], f"{times} is not {quoted(value.header)}.")
    return value, "amount"


def _has_rates(table: Table, sizing: Sizing) -> bool:
    """Whether exchange rates or a unit could explain values that are not quantity times price."""
    ratio = sizing.ratios(table)
    known = np.isfinite(ratio)
    if known.sum() < 2 or len(set(filter(None, row_currencies(table)))) > 1:
        return True
    ordered = np.sort(ratio[known & ~explained(table, ratio)])
    steps = near(ordered[1:], ordered[:-1], 0.005)
    alone = len(ordered) - int((np.r_[steps, False] | np.r_[False, steps])[: len(ordered)].sum())
    return bool(alone <= known.sum() / 2)


def _adds_up(column: Column) -> bool:
    total = float(np.nansum(column.numbers))
    return is_whole(total) or is_whole(total / 2)  # The rows may include their total.


def _only(columns: list[Column]) -> Column:
    """The first, if the others have the same numbers but for their signs."""
    sizes = np.abs(columns[0].numbers)
    if not all(np.allclose(np.abs(c.numbers), sizes, 1e-4, 0, equal_nan=True) for c in columns):
        raise _which(columns)
    return columns[0]


def _which(columns: list[Column], why: str = "") -> ChoiceNeeded:
    choices = list(dict.fromkeys(column.header for column in columns))
    return ChoiceNeeded(
        f"{why} It is not clear which column has the sizes of the positions. Choose "
        f"{listed([quoted(choice) for choice in choices], 10, 'or')}.".lstrip(),
        "size_column",
        choices,
    )
