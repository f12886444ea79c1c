"""What is said of how each position was modelled, and of its currency."""

from collections.abc import Mapping, Sequence

from ..basics.notes import DOUBT, REMARK, Note
from ..basics.phrases import listed, quoted
from ..market.symbols import currency_of
from .instruments.quotes import main_unit
from .lines import Line, cash_currency
from .notes import Said, names
from .sizing import Sized

_TREATMENTS = {
    "option": (
        "Options count as their delta's worth of the underlying: {}. Their curvature and their "
        "volatility are left out, so a large move can cost far more, above all on a sold option."
    ),
    "future": "Futures count at their notional: {}. The basis and the roll are not modelled.",
    "bond": (
        "Bonds move by their duration times a yield's change: {}. Their interest, their convexity "
        "and any spread over that yield are left out."
    ),
    "proxy": "Proxies stand for some positions: {}. Each position's own risk beyond that is left out.",
}
_NO_BASE = "Choose a base currency to include them: in the sidebar, with --base, or with base=."


def stand_ins(sized: Mapping[str, Sized], in_decimals: set[str]) -> list[Said]:
    largest = sorted(sized, key=lambda key: -abs(sized[key].amount))

    def shown(key: str) -> str:
        found = sized[key]
        if found.how != "bond":
            return f"{quoted(key)} as {found.amount:,.0f} of {quoted(found.factor)}"
        unit = "decimals" if found.factor in in_decimals else "percent"
        return f"{quoted(key)} with {quoted(found.factor)}, read in {unit}"

    notes = []
    for how, text in _TREATMENTS.items():
        if keys := [key for key in largest if sized[key].how == how]:
            weight = DOUBT if how == "option" else REMARK
            note = Note(f"as-{how}", text.format(listed([shown(key) for key in keys])), weight)
            notes.append(Said(note, keys))
    guesses: dict[str, list[str]] = {}
    for key in largest:
        if sized[key].assumed:
            guesses.setdefault(sized[key].assumed, []).append(key)
    for text, keys in guesses.items():
        notes.append(
            Said(Note("size-assumed", f"Check the size of {names(keys)}. {text}", DOUBT), keys)
        )
    return notes


def without_base(sized: Mapping[str, Sized], lines: Sequence[Line], measure: str) -> list[Said]:
    """Where currency risk may be missing."""
    groups: dict[str, str] = {}
    for key, found in sized.items():
        groups.setdefault(found.currency, key)
    cash = {
        main_unit(cash_currency(line.row))[0]: line.key
        for line in lines
        if line.row.kind == "cash" and line.gross and cash_currency(line.row)
    }
    if len(groups) > 1:
        held = [
            f"{quoted(key)} in {quoted(code) if code else 'one not stated'}"
            for code, key in groups.items()
        ]
        effect = "The amounts are taken to be in one currency, and the VaR leaves out exchange rates."
        if measure == "quantity":
            effect = (
                "Quantities times these prices were added up without conversion or exchange rates, so "
                "the VaR is wrong."
            )
        text = f"The prices are in several currencies: {listed(held)}. {effect} {_NO_BASE}"
        return [Said(Note("mixed-currencies", text, DOUBT))]
    only = next(iter(groups))
    if len({*cash, only} - {""}) > 1:
        text = (
            f"The cash is in {listed([quoted(code) for code in cash])}, and the portfolio in more than "
            f"one currency. The VaR leaves out exchange rates. {_NO_BASE}"
        )
        return [Said(Note("mixed-currencies", text, DOUBT))]
    if only:
        text = (
            f"The prices are all in {quoted(only)}. If you count in another currency, the VaR leaves "
            f"out the exchange rate's moves. {_NO_BASE}"
        )
        return [Said(Note("no-base", text))]
    return []


def with_base(sized: Mapping[str, Sized], lines: Sequence[Line], base: str, chosen: bool) -> list[Said]:
    """Currencies that are unknown or in doubt. A base that was not ``chosen`` is the sheet's."""
    rows = {line.key: line.row for line in lines if line.key in sized}
    notes = []
    if hedged := [key for key, row in rows.items() if row.hedged]:
        text = f"Hedged, and so without currency risk: {names(hedged)}. The hedge's cost is left out."
        notes.append(Said(Note("hedged", text), hedged))
    exposed = {key: sized[key].currency for key, row in rows.items() if not row.hedged}
    if unknown := [key for key, code in exposed.items() if not code]:
        text = (
            f"The currency of {names(unknown)} is not known, and was taken to be {base}. If it is "
            "another, the VaR leaves out its exchange rate: add a Currency column."
        )
        # A plain ticker in a sheet that is in dollars is nearly always American.
        is_likely = base == "USD" and not chosen and set(exposed.values()) <= {"", base}
        notes.append(Said(Note("currency-unknown", text, REMARK if is_likely else DOUBT), unknown))
    listed_in = {key: main_unit(currency_of(rows[key].symbol or ""))[0] for key in exposed}
    if odd := [
        key
        for key, code in exposed.items()
        if listed_in[key] not in ("", code) and (found := sized[key].quote) and not found.sourced
    ]:
        text = (
            f"The sheet's currency for {names(odd)} is not its exchange's usual one. It was used: "
            "check that it is that of the prices, and not of the amounts."
        )
        notes.append(Said(Note("currency-differs", text, DOUBT), odd))
    return notes
