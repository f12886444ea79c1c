"""What some trades would do to a portfolio, as rows of text and in sentences. Losses are positive."""

from dar_core.basics.figures import amount, decimals_for, percent
from dar_core.basics.phrases import count, level_name, listed, quoted
from dar_core.holdings.analytics.hedging import SPAN
from dar_core.holdings.analytics.trade_effect import Effect
from dar_core.runs.subject import Subject

from .formats import capitalised
from .units import ShownUnits

TITLE = "What the trades would do"
_MEASURES = {"quantile": "VaR", "shortfall": "ES"}
_MOST_NAMED = 3


def header(found: Effect) -> list[str]:
    return ["Loss", "Before", "After", "Change", *(["Marginal"] if found.small else [])]


def rows(found: Effect, units: ShownUnits, levels: tuple[float, ...] | None = None) -> list[list[str]]:
    table = []
    for level in levels or found.before.index:
        for column, name in _MEASURES.items():
            was, now = -found.before.at[level, column], -found.after.at[level, column]
            figures = [units.show(was), units.show(now), _signed(now - was, units.decimals)]
            marginal = [_finely(was * found.growth, units)] if found.small else []
            table.append([f"{level_name(level)} {name}", *figures, *marginal])
    return table


def finding(subject: Subject, found: Effect, level: float, units: ShownUnits) -> str:
    was, now = -found.before.at[level, "quantile"], -found.after.at[level, "quantile"]
    deeds = _deeds(subject, units)
    what = (
        f"making these {len(deeds):,} trades"
        if len(deeds) > _MOST_NAMED
        else listed(deeds) or "trading nothing"
    )
    what, name = capitalised(what), f"{level_name(level)} VaR"
    if found.small:
        return (
            f"{what} would change the {name} by about {_finely(was * found.growth, units)}. That is "
            "the marginal figure: the noise of a new fit can outweigh so small a trade."
        )
    verb = "raise" if now > was else "lower"
    return f"{what} would {verb} the {name} from {units.show(was)} to {units.money(now)}."


def tried(subject: Subject, units: ShownUnits) -> str:
    return f"The trades tried are {listed(_deeds(subject, units)) or 'none'}."


def each(subject: Subject, units: ShownUnits) -> list[str]:
    """The trades, where they are too many for the `finding` to name."""
    deeds = _deeds(subject, units)
    return [f"{capitalised(deed)}." for deed in deeds] if len(deeds) > _MOST_NAMED else []


def hedge_note(subject: Subject, units: ShownUnits) -> str:
    if (hedge := subject.hedge) is None:
        return ""
    text = (
        f"The best hedge in {quoted(hedge.name)} is to {'buy' if hedge.amount > 0 else 'sell'} "
        f"{_money(abs(hedge.amount), units)}."
    )
    if hedge.saves < 0.005:
        return f"{text} It would have saved nothing lately, so choose another instrument."
    text += f" Lately it would have taken {percent(hedge.saves, 0)} off the volatility"
    if not hedge.late:
        return f"{text}."
    period = subject.data.frequency.period
    return (
        f"{text} over {count(SPAN, period)}. It and the portfolio move in part a {period} apart, as "
        f"markets in other time zones do. So one {period}'s VaR shows less of the gain, and may rise."
    )


def _deeds(subject: Subject, units: ShownUnits) -> list[str]:
    return [
        f"{'buying' if size > 0 else 'selling'} {_money(abs(size), units)} of {quoted(name)}"
        + (f" ({_units(subject.quantities[name])})" if name in subject.quantities else "")
        for name, size in subject.trades
    ]


def _units(quantity: float) -> str:
    return "1 unit" if abs(quantity) == 1 else f"{abs(quantity):,.10g} units"


def _money(value: float, units: ShownUnits) -> str:
    return f"{amount(value, decimals_for(value))} {units.currency or ''}".rstrip()


def _signed(value: float, decimals: int) -> str:
    return ("+" if round(value, decimals) > 0 else "") + amount(value, decimals)


def _finely(value: float, units: ShownUnits) -> str:
    return _signed(value, min(max(decimals_for(abs(value)) - 1, units.decimals), units.decimals + 4))
