"""A portfolio's risk by position, as rows of text and in sentences. Losses are positive."""

from collections.abc import Sequence

import numpy as np

from dar_core.basics.figures import amount, decimals_for, percent
from dar_core.basics.phrases import count, listed, quoted
from dar_core.holdings.analytics.contributions import MOST_SHOWN, Breakdown
from dar_core.holdings.analytics.groups import Grouping
from dar_core.holdings.book import Portfolio
from dar_core.holdings.coverage import share_text
from dar_core.validation.verdict import Verdict

from .units import ShownUnits

HEADER = ("Position", "Amount", "Part of VaR", "Part of ES", "Share of ES", "VaR alone")
_ES_LEVEL = 0.025  # The one at which supervisors ask for the ES.


def usual_level(levels: Sequence[float]) -> float:
    return _ES_LEVEL if _ES_LEVEL in levels else min(levels)


def holdings(book: Portfolio) -> str:
    def money(value: float) -> str:
        return f"{amount(value, decimals_for(book.gross))} {book.base or ''}".rstrip()

    held = count(len(book.amounts), "position")
    text = f"The portfolio has {held}: {money(book.gross)} gross, and {money(book.net)} net."
    if book.value is None or money(book.value) == money(book.net):
        return text
    return f"{text} Its net asset value (NAV) is {money(book.value)}."


def partial_verdict(book: Portfolio | None) -> str:
    """What a verdict on a part of a portfolio must add."""
    if book is None or not book.left_out:
        return ""
    part = "a part" if book.coverage is None else share_text(book.coverage)
    return f"This verdict is on {part} of the portfolio, not all of it."


def verdict_summary(verdict: Verdict, book: Portfolio | None) -> str:
    return f"{verdict.summary} {partial_verdict(book)}".rstrip()


def finding(found: Breakdown, units: ShownUnits) -> str:
    """The largest risk, and the hedges."""
    shares, parts = found.shares, found.parts["shortfall"]
    if len(shares) == 1:
        return f"All the risk is in {quoted(shares.index[0])}."
    text = f"{quoted(shares.index[0])} carries the most risk: {percent(shares.iloc[0], 0)} of the ES."
    if hedges := [quoted(name) for name in parts.index[parts > 0][::-1]]:
        one = len(hedges) == 1
        names, them = listed(hedges, 3), "it" if one else "them"
        if found.unhedged < 0:
            text += (
                f" {names} {'is a hedge' if one else 'are hedges'}: without {them} the ES would be "
                f"about {units.money(-found.unhedged)} higher."
            )
        else:
            text += f" {names} lately moved against the rest, but the ES is no higher without {them}."
    return text


def group_header(found: Grouping) -> list[str]:
    rates = ["ES from exchange rates"] if "rates_shortfall" in found.parts else []
    return [str(found.parts.index.name), *HEADER[1:5], *rates]


def group_rows(found: Grouping, units: ShownUnits) -> list[list[str]]:
    """Under `group_header`, a row for each of the largest groups, one for any others, and their sum."""
    parts, total = found.parts, found.parts.sum()
    shown = parts.index.isin(parts["shortfall"].abs().nlargest(MOST_SHOWN).index)
    others = [] if shown.all() else [(f"{(~shown).sum():,} others", parts[~shown].sum())]
    decimals = decimals_for(float(parts["amount"].abs().mean()))
    return [
        [
            str(name),
            amount(row["amount"], decimals),
            units.show(-row["quantile"]),
            units.show(-row["shortfall"]),
            percent(row["shortfall"] / total["shortfall"], 1),
            *([units.show(-row["rates_shortfall"])] if "rates_shortfall" in row else []),
        ]
        for name, row in (*parts[shown].iterrows(), *others, ("Total", total))
    ]


def group_finding(found: Grouping) -> str:
    parts, whole = found.parts, found.parts["shortfall"].sum()
    share = percent(parts["shortfall"].iloc[0] / whole, 0)
    text = f"By {quoted(parts.index.name)}, {quoted(parts.index[0])} has the most: {share} of the ES."
    if "rates_shortfall" in parts:
        share = percent(parts["rates_shortfall"].sum() / whole, 0)
        text += f" The exchange rates' own share of the ES is {share}, which the groups' parts include."
    return text


def rows(found: Breakdown, units: ShownUnits) -> list[list[str]]:
    """Under `HEADER`, a row for each position that is shown, one for any others, and their sum."""
    table = found.parts.assign(share=found.shares, alone=found.alone["quantile"])
    shown = table.loc[found.alone.index]
    decimals = decimals_for(float(shown["amount"].abs().mean()))
    named = list(zip(shown.index, shown.to_numpy(), strict=True))
    if len(others := table.drop(shown.index)):
        sums = others.sum().to_numpy()
        named.append((f"{len(others):,} others", np.append(sums[:-1], found.rest[0])))
    named.append(("Total", np.sum([figures for _, figures in named], axis=0)))
    return [
        [
            name,
            amount(held, decimals),
            units.show(-var),
            units.show(-es),
            percent(share, 1),
            units.show(-alone),
        ]
        for name, (held, var, es, share, alone) in named
    ]


def diversification(found: Breakdown, units: ShownUnits) -> str:
    apart, gain = units.money(-found.alone["quantile"].sum() - found.rest[0]), found.gain["quantile"]
    effect = f"diversification saves {units.money(gain)}"
    if gain < 0:
        effect = f"together they risk {units.money(-gain)} more, as separate fits can show"
    if others := len(found.others):
        return (
            f"Held alone, the VaRs of the {len(found.alone)} largest parts and that of the other "
            f"{others:,} as one add up to {apart}, so {effect}."
        )
    return f"Held alone, the positions' VaRs add up to {apart}, so {effect}."


def method_note(found: Breakdown) -> str:
    text = (
        "A position's part is its share of the risk at today's volatilities and correlations. The "
        "parts add up to the forecast, and a negative one is a hedge."
    )
    if found.whole.horizon > 1:
        text += " The shares are those of one period, applied to the forecast over the horizon."
    return text
