"""Deposits, withdrawals and payouts beside a value. A jump that they explain is no return."""

from collections.abc import Iterator
from enum import Enum, auto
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

TAKEN_OUT = "flows-taken-out"

_FLOWS = """deposit deposits withdrawal withdrawals flow flows cashflow cashflows inflow inflows outflow
    outflows contribution contributions subscription subscriptions redemption redemptions transfer
    transfers invested paid_in cash_in cash_out einzahlung einzahlungen auszahlung auszahlungen einlage
    einlagen entnahme entnahmen apport apports retrait retraits versement versements aporte aportes
    aportación aportaciones retiro retiros resgate resgates versamenti prelievi 入金 出金 申购 赎回"""
_PAYOUTS = """dividend dividends div divamt distribution distributions payout payouts capital_gains
    coupon dividende dividenden ausschüttung ausschüttungen dividendo dividendos 分红 配当 分配金"""
_OF_OTHER_THINGS = ("open", "high", "low", "close", "adjusted", "previous", "return", "percent change")
_OF_A_TOTAL = "value balance assets equity aum account portfolio capital"
_OF_ONE_SHARE = "price last per_share per_unit kurs cours precio preço prezzo"
_HIGHEST_PRICE = 5000  # Above this, a value whose header does not say is taken for a total.
_BOOKING_DAYS = 3  # Rows by which a flow may stand before or after its jump.
_SLIGHT_GAIN = 4.0
_SPARSE = 0.3  # The most rows, as a share, on which a column without such a header may have a flow.
_CLEAR_GAIN = 25.0  # In squared usual moves: what one jump of five usual moves adds.


class _Value(Enum):
    """What a series is the value of. A fund's flows move its total, but not the price of one share."""

    TOTAL = auto()
    PRICE = auto()
    EITHER = auto()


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
    def is_close(self) -> bool:
        """Whether the flows are most of the moves on their rows, and do not merely follow them."""
        before, after = self._squares()
        return bool(self.gain > _CLEAR_GAIN and after.sum() < before.sum() / 4)

    def is_convincing(self, value_is: _Value) -> bool:
        """The less the headers say, the more the numbers must.

        Ordinary dividends stay in the returns, since they make no jump.
        """
        before, after = self._squares()
        if names_flows(self.column):
            least = {_Value.TOTAL: _SLIGHT_GAIN, _Value.EITHER: _CLEAR_GAIN / 2}.get(value_is)
            return self.is_close if least is None else self.gain > least
        if names_payouts(self.column):
            explains_a_jump = ((before - after > _CLEAR_GAIN) & (after < before / 4)).any()
            return bool(explains_a_jump and self.gain > 0)
        if value_is is _Value.PRICE and (self.flows > 0).any():
            return False  # Nothing is ever paid into a share's price.
        is_sparse = len(before) < _SPARSE * len(self.flows)
        return is_sparse and self.is_close and after.sum() < 9 * len(after)

    def _squares(self) -> tuple[Floats, Floats]:
        """Those of the moves before and after, on the rows that have a flow."""
        return self.before[self.flows != 0] ** 2, self.after[self.flows != 0] ** 2


def names_flows(column: Column) -> bool:
    return says(_FLOWS, plain(column.name))


def names_payouts(column: Column) -> bool:
    return says(_PAYOUTS, plain(column.name))


def without_flows(values: pd.Series, kind: str, beside: Neighbours, notes: list[Note]) -> pd.Series:
    """Prices or levels as they would have moved without the flows. The last one stays as it is."""
    columns = [column for column in beside.columns if _could_hold_flows(column, beside)]
    if not (columns or beside.texts) or (kind == "prices" and values.min() <= 0):
        return values
    levels, total, at_the_open = values.to_numpy(), np.zeros(len(values) - 1), False
    usual = usual_size(_moves(levels, total, kind, False))
    used: list[Column] = []
    value_is = _what_is_valued(beside.series, levels)
    while best := max(
        (
            explanation
            for column in columns
            if column not in used
            for explanation in _best_reading(column, beside[column], levels, total, kind, usual)
            if explanation.is_convincing(value_is)
        ),
        key=lambda explanation: explanation.gain,
        default=None,
    ):
        used.append(best.column)
        total, at_the_open = total + best.flows, at_the_open or best.at_the_open
        notes.append(_taken_out(best, values.index[1:], value_is))
    moves = _moves(levels, total, kind, at_the_open)
    if beside.is_dated and value_is is not _Value.PRICE:
        notes += _unexplained(beside, moves / usual, values.index[1:], bool(used))
    if not used:
        return values
    to_come = np.append(moves[::-1].cumsum()[::-1], 0.0)
    return pd.Series(
        levels[-1] - to_come if kind == "levels" else levels[-1] / np.exp(to_come), values.index
    )


def _what_is_valued(series: Column, levels: Floats) -> _Value:
    words = plain(series.name)
    if says(_OF_ONE_SHARE, words):
        return _Value.PRICE
    if says(_OF_A_TOTAL, words):
        return _Value.TOTAL
    if series.meaning.role in ("close", "adjusted"):
        return _Value.PRICE
    return _Value.TOTAL if np.median(levels) > _HIGHEST_PRICE else _Value.EITHER


def _could_hold_flows(column: Column, beside: Neighbours) -> bool:
    if column.meaning.role in _OF_OTHER_THINGS:
        return False
    if names_flows(column) or names_payouts(column):
        return True
    if headed_as_pnl(column) or column.meaning.role == "change" or not beside.seldom_changes(column):
        return False
    return not np.isin(np.nan_to_num(beside[column]), (-1, 0, 1)).all()  # That is a flag, not money.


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
    one_by_one = _one_by_one(column, np.nan_to_num(written), levels, before * usual, kind, usual)
    for flows in *_readings(written, levels), *one_by_one:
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


def _one_by_one(
    column: Column, amounts: Floats, levels: Floats, moves: Floats, kind: str, usual: Floats
) -> list[Floats]:
    """A reading of a few flows, each of which is matched with its own jump.

    It takes the sign of that jump, since some statements give the direction in words. Under a header
    that names flows, one that its own row does not show may have been booked a few days off.
    """
    if np.mean(amounts != 0) > _SPARSE or names_payouts(column):
        return []
    flows, reach = np.zeros(len(moves)), _BOOKING_DAYS if names_flows(column) else 0
    for own in np.flatnonzero(amounts[1:]).tolist():
        size = abs(amounts[own + 1])
        rows = np.arange(max(own - reach, 0), min(own + reach + 1, len(moves)))
        shares = size / (1.0 if kind == "levels" else levels[rows])
        jumps = np.abs(moves[rows] if kind == "levels" else np.expm1(moves[rows]))
        gains = (jumps**2 - (jumps - shares) ** 2) / usual[rows] ** 2
        row = rows[np.argmax(gains + np.where(rows == own, _CLEAR_GAIN / 2, 0.0))]
        flows[row] += np.sign(moves[row]) * size
    # Among many small flows, the choice of signs alone would calm any series.
    is_large = np.abs(flows) / (1.0 if kind == "levels" else levels[:-1]) > 2 * usual
    return [flows] if is_large.sum() >= np.count_nonzero(flows) / 2 else [flows * is_large]


def _taken_out(explanation: _Explanation, days: pd.Index, value_is: _Value) -> Note:
    column, largest = explanation.column, np.argsort(-np.abs(explanation.before - explanation.after))
    number = np.count_nonzero(explanation.flows)
    when = (
        some_days(days[largest[:number]], 3) if isinstance(days, pd.DatetimeIndex) else f"{number} rows"
    )
    text = (
        f"Column {quoted(column.name)} explains jumps in the value, so it was taken for deposits, "
        f"withdrawals or payouts. These flows were taken out of the returns, on {when}."
    )
    if not (names_flows(column) or names_payouts(column)):
        return Note(TAKEN_OUT, f"{text} If it holds something else, remove it from the file.", DOUBT)
    if names_flows(column) and value_is is _Value.EITHER and not explanation.is_close:
        advice = "If the value is that of one share, which flows do not move, remove that column."
        return Note(TAKEN_OUT, f"{text} {advice}", DOUBT)
    return Note(TAKEN_OUT, text, REMARK)


def _unexplained(beside: Neighbours, multiples: Floats, days: pd.Index, any_used: bool) -> list[Note]:
    """Jumps that are left beside flows: those whose amounts do not fit, or that are only named.

    Unless some flows did fit, a smaller jump on a flow's row counts too, as does a large one nearby.
    """
    sizes, notes = np.abs(multiples), []
    for column in (*filter(names_flows, beside.columns), *beside.texts):
        if column in beside.texts:
            cells = beside.cells(column)[1:]
            naming = {cell for cell in list(dict.fromkeys(cells))[:500] if says(_FLOWS, plain(cell))}
            has_flow = np.array([cell in naming for cell in cells], bool)
            problem, advice = "names a flow", "give the amounts in a column headed “Net flow”"
        else:
            has_flow = np.nan_to_num(beside[column])[1:] != 0
            problem, advice = "has a flow that does not fit", "give both columns one unit and one day"
        if not 0 < has_flow.mean() <= _SPARSE:
            continue
        marked = has_flow & (sizes > 5)
        if not any_used:
            is_near = pd.Series(has_flow).rolling(11, min_periods=1, center=True).max().to_numpy() > 0
            marked = (has_flow & (sizes > 3)) | (is_near & (sizes > 6))
        if marked.any():
            text = (
                f"The value jumps on {some_days(days[marked])}, and column {quoted(column.name)} "
                f"{problem} about then. A deposit or a withdrawal is no return: {advice}."
            )
            notes.append(Note("unexplained-flows", text, DOUBT, single_days(days[marked])))
            sizes = np.where(marked, 0.0, sizes)
    return notes
