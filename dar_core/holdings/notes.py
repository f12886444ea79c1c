"""What is said of a portfolio's positions: how each was modelled, its price and its currency."""

from collections.abc import Collection, Iterable, Mapping, Sequence

import pandas as pd

from ..basics.notes import DOUBT, REMARK, Note
from ..basics.phrases import listed, names, quoted
from ..market.symbols import currency_of
from .instruments import NetHolding, Position
from .instruments.base import Caveat
from .instruments.cash import cash_currency
from .instruments.quotes import main_unit

_MOST_WARNINGS = 10
# Python's warning and a fund's flags look for these codes, which a warning loses when it is joined to
# the lesser ones. Others of the same weight are joined first.
_ACTED_ON = {
    *("position-left-out", "currency-unknown", "rates-missing", "nothing-left-out"),
    *("last-close-left-out", "mixed-currencies"),
}
_NO_BASE = "Choose a base currency to include them: in the sidebar, with --base, or with base=."


def by_effect(notes: Iterable[Note], notionals: pd.Series) -> list[Note]:
    """By weight, and then by the money concerned. Like warnings are one, and so are the least.

    A note that names none of the positions in the figures concerns them all.
    """
    gross = notionals.abs().to_dict()

    def effect(note: Note) -> tuple[int, float]:
        return -note.weight, -(sum(gross.get(key, 0.0) for key in note.positions) or float("inf"))

    notes = sorted(notes, key=effect)
    alike: dict[str, list[Note]] = {}
    for note in notes:
        if note.serious:
            alike.setdefault(note.code, []).append(note)
    warnings = [_joined(group[0].code, group, 2) for group in alike.values()]
    if len(warnings) > _MOST_WARNINGS:
        ranked = sorted(warnings, key=lambda note: (-note.weight, note.code not in _ACTED_ON))
        least = ranked[_MOST_WARNINGS - 1 :]
        warnings = [note for note in warnings if note not in least]
        warnings.append(_joined("lesser-warnings", least, len(least)))
    return [*warnings, *(note for note in notes if not note.serious)]


def _joined(code: str, notes: Sequence[Note], most: int) -> Note:
    more = [f"There are {len(notes) - most:,} more like these."] if len(notes) > most + 1 else []
    named = notes[:most] if more else notes
    days = [day for note in named for day in note.days]
    positions = [key for note in notes for key in note.positions]
    return Note(code, " ".join([*named, *more]), notes[0].weight, days, positions)


def caveats(positions: Mapping[str, Position]) -> list[Note]:
    """What the instruments have to say. Positions are named in the order in which they are given."""
    alike: dict[Caveat, dict[str, str]] = {}
    for key, position in positions.items():
        for caveat in position.caveats:
            alike.setdefault(caveat._replace(detail=""), {})[key] = caveat.detail or quoted(key)
    notes = []
    for caveat, details in alike.items():
        # A user's name may stand before the place for the list, and may hold braces.
        before, _, after = caveat.text.rpartition("{}")
        text = before + listed(list(details.values())) + after
        notes.append(Note(caveat.code, text, caveat.weight, positions=details))
    return notes


def prices(positions: Mapping[str, Position], measure: str) -> list[Note]:
    """Prices that are not the sheet's, and those in pence."""
    quotes = {key: position.quote for key, position in positions.items() if position.quote}
    notes = []
    if doubtful := [key for key, quote in quotes.items() if quote.doubt]:
        text = " ".join(f"{quoted(key)}: {quotes[key].doubt}" for key in doubtful[:2])
        if doubtful[2:]:
            text += f" The prices of {names(doubtful[2:])} differ too."
        text += " It may be another listing, another currency or an old sheet. Check the symbol."
        notes.append(Note("price-differs", text, DOUBT, positions=doubtful))
    if measure != "quantity":
        return notes
    if guessed := [key for key, quote in quotes.items() if quote.parts > 1 and quote.assumed]:
        text = (
            f"The prices of {names(guessed)} do not say their unit, and were taken to be in pence or "
            "cents. If they are not, those amounts are far too small: give amounts instead."
        )
        notes.append(Note("pence", text, DOUBT, positions=guessed))
    if small := [key for key, quote in quotes.items() if quote.parts > 1 and not quote.assumed]:
        text = f"The prices of {names(small)} are in pence or cents, and the amounts allow for that."
        notes.append(Note("pence", text, positions=small))
    return notes


def listings(
    positions: Mapping[str, Position], holdings: Mapping[str, NetHolding], bare: Collection[str]
) -> list[Note]:
    """Symbols with an exchange whose prices were found under the ``bare`` ticker."""
    unchecked: list[str] = []
    fitting: list[str] = []
    for key, position in positions.items():
        if position.quote and not position.quote.doubt and holdings[key].own in bare:
            (fitting if holdings[key].row.price and position.quote.last > 0 else unchecked).append(key)
    endings = (
        (unchecked, DOUBT, "They may be another listing's: head them with the symbol, or add a Price."),
        (fitting, REMARK, "The sheet's prices fit them."),
    )
    notes = []
    for keys, weight, ending in endings:
        if keys:
            symbols = names([holdings[key].row.symbol for key in keys])
            text = f"The prices taken for {symbols} have the ticker, but not the exchange. {ending}"
            notes.append(Note("listing-assumed", text, weight, positions=keys))
    return notes


def without_base(
    positions: Mapping[str, Position], holdings: Mapping[str, NetHolding], measure: str
) -> list[Note]:
    """Where currency risk may be missing."""
    groups: dict[str, str] = {}
    for key, position in positions.items():
        groups.setdefault(position.currency, key)
    unstated = [holdings[key] for key, position in positions.items() if not position.currency]
    have_tickers = all(held.row.symbol or held.instrument.is_derivative for held in unstated)
    if groups.keys() == {"USD", ""} and have_tickers:
        del groups[""]  # A ticker that shows no exchange is American.
    cash = {
        main_unit(cash_currency(held.row))[0]: key
        for key, held in holdings.items()
        if held.instrument.is_cash and held.gross and cash_currency(held.row)
    }
    if len(groups) > 1:
        each = [
            f"{quoted(key)} in {quoted(code) if code else 'one not stated'}"
            for code, key in groups.items()
        ]
        effect = "The amounts are taken to be in one currency, and the VaR leaves out exchange rates."
        if measure == "quantity":
            effect = (
                "Quantities times these prices were added up without conversion or exchange rates, so "
                "the VaR is wrong."
            )
        text = f"The prices are in several currencies: {listed(each)}. {effect} {_NO_BASE}"
        return [Note("mixed-currencies", text, DOUBT)]
    only = next(iter(groups))
    if len({*cash, only} - {""}) > 1:
        text = (
            f"The cash is in {names(cash)}, and the portfolio in more than "
            f"one currency. The VaR leaves out exchange rates. {_NO_BASE}"
        )
        return [Note("mixed-currencies", text, DOUBT, positions=cash.values())]
    if only:
        are = "are taken to be" if unstated else "are"
        text = (
            f"The prices {are} all in {quoted(only)}. If you count in another currency, the VaR leaves "
            f"out the exchange rate's moves. {_NO_BASE}"
        )
        return [Note("no-base", text)]
    return []


def with_base(
    positions: Mapping[str, Position], holdings: Mapping[str, NetHolding], base: str, chosen: bool
) -> list[Note]:
    """Currencies that are unknown or in doubt. A base that was not ``chosen`` is the sheet's."""
    rows = {key: holdings[key].row for key in positions}
    notes = []
    if hedged := [key for key, row in rows.items() if row.hedged]:
        text = f"Hedged, and so without currency risk: {names(hedged)}. The hedge's cost is left out."
        notes.append(Note("hedged", text, positions=hedged))
    exposed = {key: positions[key].currency for key, row in rows.items() if not row.hedged}
    if unknown := [key for key, code in exposed.items() if not code]:
        text = (
            f"The currency of {names(unknown)} is not known, and was taken to be {base}. If it is "
            "another, the VaR leaves out its exchange rate: add a Currency column."
        )
        # A plain ticker in a sheet that is in dollars is nearly always American.
        is_likely = base == "USD" and not chosen and set(exposed.values()) <= {"", base}
        notes.append(Note("currency-unknown", text, REMARK if is_likely else DOUBT, positions=unknown))
    listed_in = {key: main_unit(currency_of(rows[key].symbol or ""))[0] for key in exposed}
    if odd := [
        key
        for key, code in exposed.items()
        if listed_in[key] not in ("", code) and (quote := positions[key].quote) and not quote.sourced
    ]:
        text = (
            f"The sheet's currency for {names(odd)} is not its exchange's usual one. It was used: "
            "check that it is that of the prices, and not of the amounts."
        )
        notes.append(Note("currency-differs", text, DOUBT, positions=odd))
    return notes
