"""Trades on the command line: the file that lists them, and what they would do."""

import dar_core as dc
from dar_core.basics.phrases import quoted
from dar_core.holdings.lines import cash_currency
from dar_core.holdings.trading import Trades

from .. import sections
from ..text import trades as words
from ..text.portfolio import usual_level
from .terminal import grid, paragraph

_LAYOUT = "Give it the columns Ticker and Amount, with money in the base and a sale negative."


def read(path: str, source: dc.FromPositions, decimal: str | None) -> Trades:
    try:
        sheet = dc.read_positions(path, decimal=decimal)
    except dc.ChoiceNeeded:
        raise dc.DataError(f"The file of trades can be read in several ways. {_LAYOUT}") from None
    except dc.DataError as error:
        raise dc.DataError(f"The file of trades cannot be read. {error}") from None
    if sheet.measure != "amount":
        raise dc.DataError(f"The file of trades gives each {sheet.measure}. {_LAYOUT}")
    if sheet.warnings:
        raise dc.DataError(f"The file of trades leaves a doubt. {sheet.warnings[0]} {_LAYOUT}")
    base = source.base or source.positions.base
    held = {row.name.casefold() for row in source.positions.listing}
    found = []
    for row in sheet.listing:
        if base and (code := sheet.base or row.currency or base) != base:
            raise dc.DataError(
                f"The trade in {quoted(row.name)} is in {code}. Give it in {base}, in a column headed "
                f"Amount ({base})."
            )
        if row.name.casefold() in held:
            found.append((row.name, row.size))
        elif row.proxy or row.duration or row.hedged or row.kind == "option":
            raise dc.DataError(
                f"{quoted(row.name)} is not held, and a trade cannot bring terms of its own. Trade its "
                "underlying, or add it to the positions."
            )
        elif row.kind != "cash" or cash_currency(row) not in ("", base):
            found.append((row.symbol or row.name, row.size))
    return tuple(found)


def text(section: sections.Trades) -> str:
    subject, units = section.assessment.subject, section.units
    if isinstance(found := section.assessment.effect, str):
        return paragraph(f"Warning: {found}")
    finding = words.finding(subject, found, usual_level(section.run.levels), units)
    lines = [
        words.TITLE,
        grid(words.header(found), words.rows(found, units)),
        *(paragraph(f"Warning: {note}") for note in found.warnings),
        paragraph(f"{words.hedge_note(subject, units)} {finding}".lstrip()),
    ]
    return "\n".join(lines)
