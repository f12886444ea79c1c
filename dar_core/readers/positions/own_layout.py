"""The sheet that we write ourselves, in which each row states its symbol and its kind."""

import math
import re
from dataclasses import replace
from decimal import Decimal

from ...basics import phrases
from ...basics.errors import DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import quoted
from ...holdings.instruments import INSTRUMENTS
from ...holdings.positions import Holding, Positions, from_holdings
from ..grid.grid import Grid
from .listings import currency_code
from .table import Row, Table, first
from .terms import Terms, term_named
from .totals import is_total_label

SIZE_HEADERS = {"amount": "Amount", "weight": "Weight, %", "quantity": "Quantity"}
PRICE, BASE = "Price", "Base currency"
NOTIONAL, SIZE_CURRENCY = "Notional", "Amount currency"
OWN_HEADERS = (
    "Name",
    "Symbol",
    "Kind",
    *SIZE_HEADERS.values(),
    "Currency",
    PRICE,
    BASE,
    NOTIONAL,
    SIZE_CURRENCY,
)
TERM_HEADERS = ("Proxy", "Proxy type", "Duration", "Delta", "Hedged", "Multiplier")
FROM_SHEET = " (sheet)"  # Follows a further column's header where that is one of our own.
_ROUNDING = 0.01


def read_own_layout(grid: Grid, decimal: str | None) -> Positions | None:
    """None unless the sheet has our headers and our kinds."""
    headers = [_as_typed(cell) for cell in grid.rows[0]] if grid.rows else []
    places = {header.casefold(): i for i, header in reversed(list(enumerate(headers)))}
    sized = [m for m, header in SIZE_HEADERS.items() if header.casefold() in places]
    if not sized or not {"name", "symbol", "kind"} <= places.keys():
        return None
    rows = [Row(line, cells) for line, cells in zip(grid.lines[1:], grid.rows[1:], strict=True)]
    table = Table(headers, rows, decimal, grid.usual_mark)
    measure = min(sized, key=lambda m: places[SIZE_HEADERS[m].casefold()])
    wanted = (
        "Name",
        "Symbol",
        "Kind",
        SIZE_HEADERS[measure],
        "Currency",
        PRICE,
        BASE,
        NOTIONAL,
        SIZE_CURRENCY,
    )
    own = [table.columns[places[h.casefold()]] if h.casefold() in places else None for h in wanted]
    names, symbols, kinds, sizes, currencies, _, bases, _, size_currencies = (
        [_as_typed(cell) for cell in column.cells] if column else table.texts(None) for column in own
    )
    stated = {kind.casefold() for kind in kinds} - {""}
    if "security" not in stated and not (stated and stated <= INSTRUMENTS.keys()):
        return None
    numbers, prices = table.numbers(own[3]).tolist(), table.numbers(own[5]).tolist()
    notionals = table.numbers(own[7]).tolist()
    others = [column for column in table.columns if column not in own and column.header]
    terms = Terms(table, others)
    others = [column for column in others if column.header not in TERM_HEADERS]
    contract_sizes = table.numbers(
        first([c for c in others if _is_sheets_multiplier(c.header)])
    ).tolist()
    holdings, differing = [], []
    for i, row in enumerate(rows):
        name = names[i] or symbols[i]
        if not kinds[i] and not symbols[i] and (not name or is_total_label(name)):
            continue
        if math.isnan(numbers[i]) or not name or (not grid.ragged and any(row.cells[len(headers) :])):
            raise DataError(
                f"Line {row.line:,} of the positions gives {quoted(name)} the size {quoted(sizes[i])}. "
                "Write a name, and a plain number without separators, negative for a short."
            )
        held = Holding(
            name,
            symbols[i] or None,
            kinds[i].casefold() or "security",
            _as_size(numbers[i], measure),
            currency_code(currencies[i]) or None,
            prices[i] if prices[i] > 0 else None,
            details=tuple((c.header.removesuffix(FROM_SHEET), _as_typed(c.cells[i])) for c in others),
            size_currency=currency_code(size_currencies[i]) or None,
        )
        held = _with_notional(terms.given_to(held, i), _as_size(notionals[i], measure), measure)
        if held.kind == "future" and measure != "quantity" and _differs(numbers[i], notionals[i]):
            differing.append(name)
        if (held.kind, held.multiplier) == ("future", 1) and contract_sizes[i] > 1:
            held = replace(held, contract_size=contract_sizes[i])
        holdings.append(replace(held, proxy=_as_typed(held.proxy)) if held.proxy else held)
    text = f"The column {quoted(wanted[3])} was read as each position's {measure}."
    base = currency_code(next(filter(None, bases), "")) or None
    return from_holdings(
        holdings,
        measure,
        [Note("measure", text), *grid.notes, *terms.notes, *_on_notionals(differing)],
        base,
    )


def _is_sheets_multiplier(header: str) -> bool:
    """The column that a downloaded book keeps from a sheet whose futures were multiplied by it."""
    return header.endswith(FROM_SHEET) and term_named(header.removesuffix(FROM_SHEET)) == "Multiplier"


def _as_size(number: float, measure: str) -> float:
    return float(Decimal(repr(number)) / 100) if measure == "weight" else number


def _differs(size: float, notional: float) -> bool:
    """Whether both are given and disagree. A notional may be written without its sign."""
    if not size or not abs(notional) > 0:
        return False
    return notional < 0 < size or not math.isclose(abs(size), abs(notional), rel_tol=_ROUNDING)


def _on_notionals(futures: list[str]) -> list[Note]:
    text = (
        f"A future's size is its notional, but the Notional of {phrases.names(futures)} differs from "
        "it, and was not used. If that is the right one, set the size to 0."
    )
    return [Note("notional-differs", text, DOUBT, positions=futures)] if futures else []


def _with_notional(row: Holding, notional: float, measure: str) -> Holding:
    """``notional`` is NaN where none is given. Beside quantities it only marks a derivative."""
    if not abs(notional) > 0:
        return row
    if measure == "quantity":
        return replace(row, notional=row.size) if row.kind == "other" else row
    if row.kind == "future":
        return replace(row, size=row.size or notional)
    is_same = math.isclose(abs(row.size), abs(notional), rel_tol=_ROUNDING)
    if row.kind == "option" or (row.kind == "other" and is_same):
        sign = -1 if notional < 0 or row.size < 0 else 1  # Either sign says that it was sold.
        size = sign * abs(row.size or notional)
        return replace(row, size=size, notional=size if is_same else sign * abs(notional))
    if row.kind == "other":
        return replace(row, size=row.size or notional, notional=notional)
    return row


def _as_typed(cell: str) -> str:
    """Without the apostrophes that keep a spreadsheet from taking text for a formula."""
    return re.sub(r"""(^|;)'(?=[\s"]*[=+\-@＝＋－＠])""", r"\1", cell)
