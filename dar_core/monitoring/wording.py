"""The morning in words and cells. The sheet, the terminal and the Monitor page all show these."""

from collections.abc import Mapping, Sequence

from ..basics.days import day_label
from ..basics.figures import amount, decimals_for, percent
from ..basics.markup import Cell
from ..basics.phrases import count, listed, quoted
from ..holdings.analytics.relative import METHOD
from ..limits.measures import MEASURES, Utilisation
from ..record.entry import Entry
from .standing import NEAR, Standing

HEADER = ("Fund", "State", "Close", "VaR", "Change", "P&L", "Limit used", "Exceptions")
LIMITS_HEADER = ("Limit", "Now", "Maximum", "Used")
LEGEND = (
    "The VaR is for the next day, at 1%. The P&L is what the last recorded positions made. Exceptions "
    "are those of the last 250 days tested."
)

_NONE = "–"
_NAMED = 3


def headline(standings: Sequence[Standing]) -> str:
    """``standings`` have the most urgent first."""
    flagged = [f"{quoted(own.name)} ({own.flags[0].text.lower()})" for own in standings if own.flags]
    funds = count(len(standings), "fund")
    if not flagged:
        limited = any(own.entry and own.entry.limits for own in standings)
        limits = "Every limit is kept" if limited else "No limit is set"
        return f"Nothing needs attention in {funds}. {limits}."
    verb = "needs" if len(flagged) == 1 else "need"
    return f"{len(flagged):,} of {funds} {verb} attention: {listed(flagged, _NAMED)}."


def tone(standings: Sequence[Standing]) -> str:
    tones = {flag.tone for own in standings for flag in own.flags}
    return "bad" if "bad" in tones else "fair" if tones else "good"


def row(standing: Standing) -> list[Cell]:
    """Under `HEADER`."""
    entry, flags = standing.entry, standing.flags
    state = Cell("Quiet", tone="good")
    if flags:
        state = Cell(
            flags[0].text, ", ".join(flag.text.lower() for flag in flags[1:]), tone=flags[0].tone
        )
    if entry is None or entry.var is None:
        return [Cell(standing.name), state, *[Cell(_NONE)] * (len(HEADER) - 2)]
    change, use = entry.change, standing.tightest
    unchecked = any(own.used is None for own in entry.limits)
    return [
        Cell(standing.name),
        state,
        Cell(day_label(entry.date)),
        Cell(money(entry, entry.var), entry.base or ""),
        Cell(signed(entry, change.market + change.trades) if change else _NONE),
        Cell(_NONE if entry.pnl is None else signed(entry, entry.pnl)),
        _used(use, use.name)
        if use and (use.breached or not unchecked)
        else Cell("Unchecked" if unchecked else "None"),
        Cell(f"{standing.exceptions:,}", f"in {standing.tested:,}"),
    ]


def limit_rows(entry: Entry) -> list[list[Cell]]:
    """Under `LIMITS_HEADER`."""

    def figure(use: Utilisation, value: float | None) -> Cell:
        if value is None:
            return Cell(_NONE)
        if not MEASURES[use.measure].is_money:
            return Cell(f"{value:.2f}", "times")
        share = percent(value / entry.value, 1) if entry.value and entry.value > 0 else ""
        return Cell(money(entry, value), share)

    return [
        [
            Cell(use.name, tooltip=METHOD if use.measure == "relative_var" else ""),
            figure(use, use.figure),
            figure(use, use.maximum),
            _used(use),
        ]
        for use in entry.limits
    ]


def story(entry: Entry) -> list[str]:
    """What happened to a fund, in a few sentences. Its warnings are not among them."""
    if entry.var is None or entry.es is None:
        return []
    base = f" {entry.base}" if entry.base else ""
    found = [f"The VaR is {money(entry, entry.var)}{base}, and the ES {money(entry, entry.es)}."]
    if entry.result is None:
        return [*found, "This is its first day on record."]
    since = day_label(entry.result.since)
    if entry.pnl is not None:
        verb = "made" if entry.pnl >= 0 else "lost"
        beyond = ", which passed their VaR" if entry.exception else ""
        found.append(f"The positions of {since} {verb} {money(entry, abs(entry.pnl))}{beyond}.")
    if change := entry.change:
        found.append(f"The market moved the VaR by {_split(entry, change.market, change.by_market)}.")
        if change.by_trades:
            found.append(f"Trades moved it by {_split(entry, change.trades, change.by_trades)}.")
        else:
            found.append("There were no trades.")
    return found


def provenance(entry: Entry) -> str:
    late = ", made after the outcome was known" if entry.late else ""
    return f"Revision {entry.revision} of {day_label(entry.date)}{late}"


def breaches(entry: Entry) -> list[str]:
    return [f"{use.name} is over its limit: {_used(use).text} is used." for use in entry.breaches]


def caught_up(entries: Sequence[Entry], most: int | None = None) -> list[str]:
    """A sentence on the days that were caught up, and then the ``most`` latest that were not quiet."""
    days = sorted({day_label(entry.date) for entry in entries})
    events = [
        f"{day_label(entry.date)}, {quoted(entry.name)}: {text}"
        for entry in reversed(entries)
        for text in [
            *breaches(entry),
            *entry.faults[:1],
            *["The loss passed the VaR."] * bool(entry.exception),
        ]
    ]
    when = days[0] if len(days) == 1 else f"{count(len(days), 'day')}, from {days[0]} to {days[-1]}"
    more = [f"The record has {len(events) - most:,} more."] if most and len(events) > most else []
    return [f"Caught up on {when}.", *events[:most], *more]


def money(entry: Entry, value: float) -> str:
    """With the decimals that suit the fund's VaR, or where that is zero, the figure itself."""
    if entry.var:
        return amount(value, decimals_for(abs(entry.var)))
    return amount(value, min(decimals_for(abs(value)), 2) if value else 0)


def signed(entry: Entry, value: float) -> str:
    text = money(entry, value)
    return f"+{text}" if value > 0 and text != money(entry, 0.0) else text


def _split(entry: Entry, whole: float, parts: Mapping[str, float]) -> str:
    if len(parts) == 1:
        return f"{signed(entry, whole)}, in {quoted(next(iter(parts)))}"
    largest = [f"{quoted(name)} ({signed(entry, part)})" for name, part in list(parts.items())[:_NAMED]]
    return f"{signed(entry, whole)}, {'most in' if len(parts) > _NAMED else 'in'} {listed(largest)}"


def _used(use: Utilisation, tooltip: str = "") -> Cell:
    """A breach is never rounded to the limit itself, and a kept limit never beyond it."""
    if (used := use.used) is None:
        return Cell("Unchecked", tone="bad")
    text = percent(max(used, 1.001), 1) if 1 < used < 1.01 else percent(used, 0)
    return Cell(text, tooltip=tooltip, tone="bad" if used > 1 else "fair" if used >= NEAR else "")
