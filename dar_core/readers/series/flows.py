"""Deposits, withdrawals and payouts beside a value. A jump that they explain is no return."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...basics.arrays import Floats
from ...basics.notes import DOUBT, REMARK, Note
from ...basics.phrases import quoted
from ...market.quality import some_days
from ...market.suspects import single_days, usual_size
from ..cells.vocabulary import plain, says
from ..grid.table import Column
from .amounts import headed_as_pnl
from .neighbours import Neighbours

_FLOWS = """deposit deposits withdrawal withdrawals flow flows cashflow cashflows inflow inflows outflow
    outflows contribution contributions subscription subscriptions redemption redemptions transfer
    transfers invested paid_in cash_in cash_out einzahlung einzahlungen auszahlung auszahlungen einlage
    einlagen entnahme entnahmen apport apports retrait retraits versement versements aporte aportes
    aportación aportaciones retiro retiros resgate resgates versamenti prelievi 入金 出金 申购 赎回"""
_PAYOUTS = """dividend dividends div divamt distribution distributions payout payouts capital_gains
    coupon dividende dividenden ausschüttung ausschüttungen dividendo dividendos 分红 配当 分配金"""
_OF_OTHER_THINGS = ("open", "high", "low", "close", "adjusted", "previous", "return", "percent change")
_SPARSE = 0.3  # The most rows, as a share, on which a column without such a header may have a flow.
_CLEAR_GAIN = 25.0  # In squared usual moves: what one jump of five usual moves adds.


class _Explanation(NamedTuple):
    """The money that came in on each row, and each row's move with and without it, in usual sizes."""

    column: Column
    flows: Floats
    at_the_open: bool
    before: Floats
    after: Floats

    @property
    def gain(self) -> float:
        return float(np.sum(self.before**2 - self.after**2))

    @property
    def is_convincing(self) -> bool:
        """The less a header says, the more the numbers must.

        Ordinary dividends stay in the returns, since they make no jump.
        """
        before, after = (moves[self.flows != 0] ** 2 for moves in (self.before, self.after))
        if names_flows(self.column):
            return self.gain > _CLEAR_GAIN / 2
        explains_a_jump = ((before - after > _CLEAR_GAIN) & (after < before / 4)).any()
        if names_payouts(self.column):
            return bool(explains_a_jump and self.gain > 0)
        is_sparse = len(before) < _SPARSE * len(self.flows)
        return (
            is_sparse
            and self.gain > _CLEAR_GAIN
            and after.sum() < min(before.sum() / 4, 9 * len(after))
        )


def names_flows(column: Column) -> bool:
    return says(_FLOWS, plain(column.name))


def names_payouts(column: Column) -> bool:
    return says(_PAYOUTS, plain(column.name))


def without_flows(values: pd.Series, kind: str, beside: Neighbours, notes: list[Note]) -> pd.Series:
    """Prices or levels as they would have moved without the flows. The last one stays as it is."""
    columns = [column for column in beside.columns if _could_hold_flows(column, beside)]
    if not columns or (kind == "prices" and values.min() <= 0):
        return values
    levels, total, at_the_open = values.to_numpy(), np.zeros(len(values) - 1), False
    usual = usual_size(_moves(levels, total, kind, False))
    used: list[Column] = []
    while best := max(
        (
            explanation
            for column in columns
            if column not in used
            for explanation in _best_reading(column, beside[column], levels, total, kind, usual)
            if explanation.is_convincing
        ),
        key=lambda explanation: explanation.gain,
        default=None,
    ):
        used.append(best.column)
        total, at_the_open = total + best.flows, at_the_open or best.at_the_open
        notes.append(_taken_out(best, values.index[1:]))
    moves = _moves(levels, total, kind, at_the_open)
    for column in filter(names_flows, columns):
        if column not in used and beside.is_dated:
            notes += _unexplained(column, beside[column], moves / usual, values.index[1:])
    if not used:
        return values
    to_come = np.append(moves[::-1].cumsum()[::-1], 0.0)
    return pd.Series(
        levels[-1] - to_come if kind == "levels" else levels[-1] / np.exp(to_come), values.index
    )


def _could_hold_flows(column: Column, beside: Neighbours) -> bool:
    if column.meaning.role in _OF_OTHER_THINGS:
        return False
    if names_flows(column) or names_payouts(column):
        return True
    return (
        not headed_as_pnl(column) and column.meaning.role != "change" and beside.seldom_changes(column)
    )


def _moves(levels: Floats, flows: Floats, kind: str, at_the_open: bool) -> Floats:
    """Log returns, or changes of levels. A flow earns the day's return only if it came at the open."""
    start, end = (levels[:-1] + flows, levels[1:]) if at_the_open else (levels[:-1], levels[1:] - flows)
    if kind == "levels":
        return end - start
    return np.asarray(np.log(np.maximum(end, 1e-300)) - np.log(np.maximum(start, 1e-300)))


def _best_reading(
    column: Column, written: Floats, levels: Floats, earlier: Floats, kind: str, usual: Floats
) -> list[_Explanation]:
    """The reading of one column that calms the moves most. An unusual one must be clearly better."""
    before = _moves(levels, earlier, kind, False) / usual
    best: list[_Explanation] = []
    for flows in _readings(written, levels):
        for at_the_open in False, True:
            after = _moves(levels, earlier + flows, kind, at_the_open) / usual
            explanation = _Explanation(column, flows, at_the_open, before, after)
            if explanation.gain > (best[0].gain + _CLEAR_GAIN / 2 if best else 0.0):
                best = [explanation]
    return best


def _readings(written: Floats, levels: Floats) -> Iterator[Floats]:
    """What a column may say of the money that came in on each later row, the likeliest first."""
    amounts, running = np.nan_to_num(written), pd.Series(written).ffill().bfill().fillna(0.0).to_numpy()
    for flows in amounts[1:], np.diff(running), amounts[:-1]:  # The last is booked a row early.
        yield from (flows, -flows)
    if running.min() > 0:  # The units in issue, each of which is worth its share of the value.
        yield levels[1:] * (1 - running[:-1] / running[1:])


def _taken_out(explanation: _Explanation, days: pd.Index) -> Note:
    column, largest = explanation.column, np.argsort(-np.abs(explanation.before - explanation.after))
    number = np.count_nonzero(explanation.flows)
    when = (
        some_days(days[largest[:number]], 3) if isinstance(days, pd.DatetimeIndex) else f"{number} rows"
    )
    text = (
        f"Column {quoted(column.name)} explains jumps in the value, so it was taken for deposits, "
        f"withdrawals or payouts. These flows were taken out of the returns, on {when}."
    )
    if names_flows(column) or names_payouts(column):
        return Note("flows-taken-out", text, REMARK)
    return Note(
        "flows-taken-out", f"{text} If it holds something else, remove it from the file.", DOUBT
    )


def _unexplained(column: Column, written: Floats, multiples: Floats, days: pd.Index) -> list[Note]:
    """Jumps on the days of flows whose amounts do not fit them, as when those are in thousands."""
    has_flow = np.nan_to_num(written)[1:] != 0
    jumps = has_flow & (np.abs(multiples) > 5)
    if has_flow.mean() > _SPARSE or not jumps.any():
        return []
    text = (
        f"The value jumps on {some_days(days[jumps])}, where column {quoted(column.name)} has a "
        "flow that does not fit the jump. A deposit or a withdrawal is no return: give both columns "
        "one unit."
    )
    return [Note("unexplained-flows", text, DOUBT, single_days(days[jumps]))]
