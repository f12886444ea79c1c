"""Stress losses as rows of text and in sentences. A loss is positive, and a gain negative."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from dar_core.basics.figures import amount, percent
from dar_core.basics.notes import Failure
from dar_core.basics.phrases import level_name, listed, quoted
from dar_core.holdings.stress.episodes import EPISODES, Replay
from dar_core.holdings.stress.shocks import Shocked
from dar_core.runs.stress import Stress

from .formats import day
from .trades import tried
from .units import ShownUnits, shown

NOT_REACHED = "not reached"
METHOD = (
    "Today's amounts are bought at the first close and held to the last. A negative loss is a gain."
)
_MOST_ROWS = 12


class Rows(NamedTuple):
    header: list[str]
    rows: list[list[str]]


def units_of(stress: Stress) -> ShownUnits:
    return shown(stress.units, pd.Series(stress.today))


def headline(stress: Stress) -> str:
    """The worst episode beside the VaR, or why there is none."""
    if stress.problem:
        return stress.problem
    if (worst := stress.worst) is None:
        return f"The data reach none of the named episodes. {stress.replays[0].problem}"
    name, start, end = worst.episode
    var, units = -stress.today[0], units_of(stress)
    text = f"The worst episode is {name}, {day(start)} to {day(end)}: {_result(worst.pnl, units)}"
    if worst.pnl < 0 < var:
        text += f", {-worst.pnl / var:,.1f} times {_todays(stress)} {level_name(stress.level)} VaR"
    if worst.proxied:
        text += f", with {_share(worst.proxied)} of the gross amount on a proxy"
    if stress.after:
        text += f". After the trades it is {_result(_replay_after(stress, worst).pnl, units)}"
        if (then := stress.after.worst) and then.episode != worst.episode:
            text += f", and the worst is {then.episode.name}, with {_result(then.pnl, units)}"
    return f"{text}."


def episode_rows(stress: Stress) -> Rows:
    units, after = units_of(stress), stress.after
    is_book = stress.subject.book is not None
    proxied = any(found.proxied > 0 for one in (stress, after) if one for found in one.replays)
    header = ["Episode", "Closes", "Loss", *["After the trades"] * bool(after)]
    header += ["Lost most"] * is_book + ["On a proxy"] * proxied
    rows = []
    for found in stress.replays:
        name, start, end = found.episode
        each = [found, _replay_after(stress, found)] if after else [found]
        row = [name, f"{day(start)} to {day(end)}", *(_loss(one.pnl, units) for one in each)]
        if is_book:
            row.append(_largest_loser(found.by_position, units))
        if proxied:
            shares = (_share(one.proxied) for one in each if one.by_position is not None)
            row.append(", then ".join(dict.fromkeys(shares)))
        rows.append(row)
    return Rows(header, rows)


def episode_notes(stress: Stress) -> str:
    """How to read the table, what was estimated, and why an episode is not reached."""
    sentences = [METHOD]
    if stress.after:
        sentences.append(tried(stress.subject, units_of(stress)))
    if not stress.units.in_amounts:
        sentences.append("Losses are shares of the position, and not log returns.")
    names = dict.fromkeys(name for found in stress.replays for name in found.estimated)
    if names:
        sentences.append(
            f"Without prices at the time, {listed([quoted(name) for name in names])} moved by five-day "
            "betas on the other holdings."
        )
    if reasons := dict.fromkeys(found.problem for found in stress.replays if found.problem):
        sentences += ["Some episodes are not reached.", *list(reasons)[:3]]
    return " ".join(sentences)


def own_replay(stress: Stress) -> Replay | None:
    return stress.replays[-1] if len(stress.replays) > len(EPISODES) else None


def replay_sentence(stress: Stress, found: Replay) -> str:
    units, (_, start, end) = units_of(stress), found.episode
    if found.problem:
        return f"{day(start)} to {day(end)} is not reached. {found.problem}"
    text = f"From {day(start)} to {day(end)}: {_result(found.pnl, units)}"
    if stress.after:
        text += f", and after the trades {_result(_replay_after(stress, found).pnl, units)}"
    proxy = f" {_share(found.proxied)} of the gross amount rests on a proxy." if found.proxied else ""
    return f"{text}.{proxy}"


def position_rows(stress: Stress, made: pd.Series) -> Rows:
    """Who lost most. In a large portfolio, the smallest results share a row."""
    assert not isinstance(stress.book, Failure)
    units, amounts = units_of(stress), stress.book.amounts
    large = made[made.abs().nlargest(_MOST_ROWS).index].sort_values()
    rows = [
        [str(name), units.show(amounts[name]), percent(pnl / amounts[name], 1), units.show(-pnl)]
        for name, pnl in large.items()
    ]
    if len(rest := made.drop(large.index)):
        held = units.show(amounts[rest.index].sum())
        rows.append([f"{len(rest):,} more", held, "", units.show(-rest.sum())])
    total = ["Total", units.show(amounts.sum()), "", units.show(-made.sum())]
    return Rows(["Position", "Amount", "Move", "Loss"], [*rows, total])


def example_shock(stress: Stress) -> str:
    """One that needs no network: the sample has the index, and the book has its largest ticker."""
    book = stress.subject.book
    names = book.amounts.abs().sort_values(ascending=False).index if book else []
    tickers = [name for name in names if re.fullmatch(r"[A-Z]{1,5}", name)]
    return ", ".join(["S&P 500 -20%", *(f"{ticker} -30%" for ticker in tickers[:1])])


def each_shock(stress: Stress) -> Iterator[tuple[Shocked | Failure, str]]:
    """Each scenario's result, with the sentences that give it."""
    units = units_of(stress)
    for place, (words, found) in enumerate(zip(stress.spec.shocks, stress.shocks, strict=True)):
        if isinstance(found, Failure):
            yield found, f"{quoted(words)} cannot be tried. {found}"
            continue
        text = f"{quoted(found.scenario.name)}: {_result(found.pnl, units)}"
        if stress.after and isinstance(then := stress.after.shocks[place], Failure):
            text += f". After the trades it cannot be tried. {then.rstrip('.')}"
        elif stress.after and not isinstance(then, Failure):
            text += f", and after the trades {_result(then.pnl, units)}"
        text += "." if stress.spec.follow else ". All that is not named stays still."
        if np.isfinite(found.explained):
            whose = "portfolio" if stress.subject.book else "position"
            text += (
                f" The shocked series explain {percent(found.explained, 0)} of the {whose}'s past "
                "variance."
            )
        yield found, text


def move_rows(found: Shocked) -> Rows:
    """The shocks, and the largest of the moves that they imply."""
    moves = found.moves
    rest = moves[~moves["named"]]
    sizes = rest["move"].abs().mask(rest["is_yield"], np.inf).to_numpy()
    largest = rest.iloc[np.argsort(-sizes, kind="stable")[:_MOST_ROWS]]
    rows = [
        [str(name), _move(move, is_yield), "named" if named else "implied" if move else "still"]
        for name, move, is_yield, named in pd.concat([moves[moves["named"]], largest]).itertuples()
    ]
    more = [[f"{len(rest) - len(largest):,} more", "", ""]] * (len(rest) > len(largest))
    return Rows(["Series", "Move", "How"], rows + more)


def stressed_rows(stress: Stress) -> Rows:
    units, level = units_of(stress), level_name(stress.level)
    rows = [["Today", "the next forecast", *(units.show(-figure) for figure in stress.today)]]
    for name, one in ("Stressed", stress), ("Stressed, after the trades", stress.after):
        if one and not isinstance(found := one.stressed, Failure):
            losses = (units.show(-found[figure]) for figure in ("quantile", "shortfall"))
            rows.append([name, f"{day(found['start'])} to {day(found['end'])}", *losses])
    return Rows(["", "From", f"{level} VaR", f"{level} ES"], rows)


def stressed_sentence(stress: Stress) -> str:
    if isinstance(found := stress.stressed, Failure):
        return found
    units = units_of(stress)
    var, es = (units.money(-found[figure]) for figure in ("quantile", "shortfall"))
    return (
        f"On the worst 250 days, {day(found['start'])} to {day(found['end'])}, the one-day "
        f"{level_name(stress.level)} VaR is {var} and the ES {es}. Today's are "
        f"{units.money(-stress.today[0])} and {units.money(-stress.today[1])}."
    )


def _todays(stress: Stress) -> str:
    return f"the next {stress.subject.data.frequency.period}'s"


def _replay_after(stress: Stress, found: Replay) -> Replay:
    assert stress.after
    return stress.after.replays[stress.replays.index(found)]


def _result(pnl: float, units: ShownUnits) -> str:
    if np.isnan(pnl):
        return NOT_REACHED
    return f"a {'gain' if pnl > 0 else 'loss'} of {units.money(abs(pnl))}"


def _loss(pnl: float, units: ShownUnits) -> str:
    return NOT_REACHED if np.isnan(pnl) else units.show(-pnl)


def _largest_loser(made: pd.Series | None, units: ShownUnits) -> str:
    if made is None:
        return ""
    return f"{quoted(made.idxmin())[1:-1][:24]} {units.show(-made.min())}" if made.min() < 0 else "none"


def _share(share: float) -> str:
    return "under 1%" if 0 < share < 0.005 else percent(share, 0)


def _move(move: float, is_yield: bool) -> str:
    return "+" * bool(move > 0) + (f"{amount(move * 10_000)} bp" if is_yield else percent(move, 1))
