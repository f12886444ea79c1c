"""Trades on the command line: the file that lists them, and what they would do."""

import dar_core as dc
from dar_core.basics.notes import Failure
from dar_core.basics.phrases import quoted
from dar_core.holdings.instruments import Instrument, instrument_for
from dar_core.holdings.instruments.cash import cash_currency
from dar_core.holdings.trading import Trades

from .. import sections
from ..text import trades as words
from ..text.portfolio import usual_level
from .terminal import grid, paragraph

_LAYOUT = (
    "Give it the column Ticker, and Amount for money in the base or Quantity for shares and contracts. "
    "A sale is negative."
)


def read(path: str, source: dc.FromPositions, decimal: str | None) -> Trades:
    try:
        sheet = dc.read_positions(path, decimal=decimal)
    except dc.ChoiceNeeded:
        raise dc.DataError(f"The file of trades can be read in several ways. {_LAYOUT}") from None
    except dc.DataError as error:
        raise dc.DataError(f"The file of trades cannot be read. {error}") from None
    if sheet.measure == "weight":
        raise dc.DataError(f"The file of trades gives each {sheet.measure}. {_LAYOUT}")
    # The portfolio knows its own contracts' sizes, so the file need not give them.
    if doubts := [
        note for note in sheet.warnings if (note.code, sheet.measure) != ("no-notional", "quantity")
    ]:
        raise dc.DataError(f"The file of trades leaves a doubt. {doubts[0]} {_LAYOUT}")
    base, in_units = source.base or source.positions.base, sheet.measure == "quantity"
    if not in_units:
        _require_one_side(sheet, path, decimal)
    held: dict[str, set[type[Instrument]]] = {}
    for row in source.positions.listing:
        held.setdefault(row.name.casefold(), set()).add(instrument_for(row))
    trades: list[tuple[str, float | dc.Quantity]] = []
    for row in sheet.listing:
        size = dc.Quantity(row.size / (row.contract_size or 1)) if in_units else row.size
        instrument = instrument_for(row)
        if base and not in_units and (code := sheet.base or row.currency or base) != base:
            raise dc.DataError(
                f"The trade in {quoted(row.name)} is in {code}. Give it in {base}, in a column headed "
                f"Amount ({base})."
            )
        if instrument.is_derivative and not row.asset and held.get(row.name.casefold()) != {instrument}:
            raise dc.DataError(
                f"The trade in {quoted(row.name)} is of the kind {row.kind}, and no such position has "
                "that name. Name it as the positions do, or add it to them."
            )
        if row.delta is not None and not instrument.is_derivative:
            raise dc.DataError(f"The trade in {quoted(row.name)} has a Delta. Give it the Kind option.")
        if row.name.casefold() in held:
            trades.append((row.name, size))
        elif row.proxy or row.duration or row.hedged or row.delta is not None:
            raise dc.DataError(
                f"{quoted(row.name)} is not held, and a trade cannot bring terms of its own. Trade its "
                "underlying, or add it to the positions."
            )
        elif not instrument.is_cash or cash_currency(row) not in ("", base):
            trades.append((row.symbol or row.name, size))
    return tuple(trades)


def _require_one_side(amounts: dc.Positions, path: str, decimal: str | None) -> None:
    """A blotter's amount is often the cash that moves, which is negative for a purchase."""
    try:
        quantities = dc.read_positions(path, "quantity", decimal=decimal).listing
    except dc.DataError:  # It has none.
        return
    for amount, quantity in zip(amounts.listing, quantities, strict=False):
        if amount.name == quantity.name and amount.size < 0 < quantity.size:
            raise dc.DataError(
                f"The trade in {quoted(amount.name)} has a positive quantity and a negative amount. "
                "Give both the same sign, negative for a sale, or keep only one of the two columns."
            )


def text(section: sections.Trades) -> str:
    subject, units = section.assessment.subject, section.units
    if isinstance(found := section.assessment.effect, Failure):
        return paragraph(f"Warning: {found}")
    finding = words.finding(subject, found, usual_level(section.run.levels), units)
    lines = [
        words.TITLE,
        grid(words.header(found), words.rows(found, units)),
        *(paragraph(f"Warning: {note}") for note in found.warnings),
        paragraph(f"{words.hedge_note(subject, units)} {finding}".lstrip()),
    ]
    return "\n".join(lines)
