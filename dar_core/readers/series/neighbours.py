"""The other columns on a series' own rows, and whether they tell the same story as the series does."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...basics.arrays import Flags, Floats
from ...basics.errors import ChoiceNeeded
from ...basics.notes import DOUBT, FAULT, Note
from ...basics.phrases import count, quoted
from ...market.frequency import frequency_of, steps_in_days
from ...market.omissions import additive_moves
from ...market.quality import some_days
from ...market.suspects import is_split_ratio, single_days, usual_size
from ..cells.numbers import evident_mark, parse_numbers
from ..cells.vocabulary import plain, says
from ..grid.grid import spread
from ..grid.table import NUMBER, TEXT, Column, Table, runs
from .amounts import headed_as_pnl

_NARROW = 24  # Columns of numbers. In a wider table, only those named for a series are its neighbours.
_CLOSES = ("adjusted", "close", "price")
_RETURNS = ("return", "percent change")
_OVER_A_BENCHMARK = "excess active relative abnormal"
_DIVISORS = {"decimal": 1.0, "percent": 100.0}
_FEWEST = 20  # Rows on which two columns must both move, to be compared.
# The most that their typical difference may be, over a typical move. Strangers have 1.4.
_AGREES = 0.35
_SAME = 0.12  # Only rounding parts them, so that one can speak against a day of the other.


class Neighbours:
    """``beside[column]`` has that column's numbers on the rows of the series, oldest first.

    ``follows`` says, of each row but the first, whether it comes straight after the one before it.
    ``texts`` are the first few columns of words.
    """

    def __init__(
        self, table: Table, series: Column, rows: Any, places: Any, index: pd.Index, mark: str
    ) -> None:
        """``rows`` are the table's rows for the series, whose values stand at these ``places``."""
        self._table, self._sources, self._mark = table, rows[places], mark
        self._later = rows[places.max() + 1 :] if places[0] <= places[-1] else rows[: places.min()]
        self._parsed: dict[Column, Floats] = {}
        self.series, self.is_dated = series, isinstance(index, pd.DatetimeIndex)
        near = table.where(_group_of_numbers, series.group)
        if len(near) > _NARROW:
            near = table.where(_owner_of_numbers, (series.group, series.meaning.rest))[:_NARROW]
        self.columns = [column for column in near if column != series]
        self.texts = table.holding(TEXT)[:5] if len(table.columns) <= _NARROW else []
        self.follows: Flags = np.abs(np.diff(places)) == 1
        if self.is_dated:
            self.follows &= steps_in_days(index) <= frequency_of(index).longest_step

    def __getitem__(self, column: Column) -> Floats:
        if column not in self._parsed:
            self._parsed[column] = self._numbers(column, self._sources.tolist())
        return self._parsed[column]

    def cells(self, column: Column) -> list[str]:
        """As they are written, on the rows of the series."""
        return self._table.cells(column, [self._table.rows[row] for row in self._sources.tolist()])

    def values_beyond(self, column: Column) -> int:
        """How many numbers it has after the series' last."""
        return int(np.isfinite(self._numbers(column, self._later.tolist())).sum())

    def seldom_changes(self, column: Column) -> bool:
        """Judged on a few stretches of rows, so that a table of many prices is not read again."""
        rows = [row for run in runs(self._sources.tolist(), 4, 15) for row in run]
        return bool(np.mean(np.diff(np.nan_to_num(self._numbers(column, rows))) != 0) < 0.6)

    def _numbers(self, column: Column, rows: list[Any]) -> Floats:
        cells = self._table.cells(column, [self._table.rows[row] for row in rows])
        return parse_numbers(cells, evident_mark(spread(cells, 60)) or self._mark)


def _group_of_numbers(column: Column) -> str | None:
    return column.group if column.holds == NUMBER else None


def _owner_of_numbers(column: Column) -> tuple[str, str] | None:
    return (column.group, column.meaning.rest) if column.holds == NUMBER else None


class _Witness(NamedTuple):
    """A neighbour, and the log returns that it gives for each row but the first."""

    column: Column
    moves: Floats


def unit_by_closes(values: pd.Series, beside: Neighbours) -> str | None:
    """The unit in which returns are those of the closes beside them, if they are in either."""
    for witness in _closes(beside):
        for unit, divisor in _DIVISORS.items():
            if _agree(values.to_numpy()[1:] / divisor, witness.moves):
                return unit
    return None


def check_returns(
    returns: pd.Series, kind: str, beside: Neighbours, is_chosen: bool, has_payouts: bool
) -> list[Note]:
    """Hold returns, as decimals, against the closes beside them.

    Single returns that the closes do not bear out get a warning. Where the two columns cannot both be
    right, `ChoiceNeeded` asks which to believe, unless the column of returns ``is_chosen`` already.
    ``has_payouts`` says that the returns may allow for payouts that a close does not show.
    """
    written, series, witnesses = returns.to_numpy()[1:], beside.series, _closes(beside)
    own, is_contradiction = additive_moves(returns, kind)[1:], True
    if points := [one.column for one in witnesses if _are_differences(written, one, beside)]:
        close, fault = points[0], "are its changes in points, not its returns"
    elif agreeing := [witness for witness in witnesses if _agree(own, witness.moves)]:
        close, moves = agreeing[0]
        if _distance(written, moves) < _distance(own, moves):
            own = written  # They are log returns, though no header says so.
        gaps = _gaps(own, agreeing)
        missed = (np.abs(gaps) > 8 * usual_size(own)) & (np.abs(own - gaps) > np.abs(own))
        missed[missed] = ~is_split_ratio(gaps[missed])
        if has_payouts or close.meaning.role == "price" or not missed.any():
            notes = _on_single_days(own, gaps, returns.index[1:], close, beside)
            return notes + _ended_early(close, beside)
        fault = f"miss its moves on {some_days(returns.index[1:][missed])}"
    elif slips := [(one.column, slip) for one in witnesses if (slip := _slip(own, one.moves))]:
        close, (fault, is_contradiction) = slips[0]
    elif owned := [one.column for one in witnesses if one.column.meaning.rest == series.meaning.rest]:
        close, fault, is_contradiction = owned[0], "are not its moves", False
    else:
        return []
    text = (
        f"The returns in column {quoted(series.name)} disagree with {quoted(close.name)}: they {fault}."
    )
    if is_contradiction and not is_chosen:
        raise ChoiceNeeded(f"{text} Choose the column to believe.", "column", (close.name, series.name))
    # They may be a strategy's returns beside its market's prices. To choose them settles that.
    code = "columns-differ" if is_chosen and not is_contradiction else "columns-disagree"
    return [Note(code, f"{text} Choose the column that is to be forecast.", DOUBT)]


def check_prices(prices: pd.Series, beside: Neighbours) -> list[Note]:
    """Warn of the jumps in some prices that the returns or the changes beside them do not show."""
    levels = prices.where(prices > 0).to_numpy()
    own, witnesses = np.diff(np.log(levels)), []
    for column in beside.columns:
        is_own = not says(_OVER_A_BENCHMARK, plain(column.name))
        if is_own and (column.meaning.role in (*_RETURNS, "change") or headed_as_pnl(column)):
            written = np.where(beside.follows, beside[column][1:], np.nan)
            for divisor in (*_DIVISORS.values(), levels[:-1]):
                is_log = column.meaning.log
                moves = (
                    written / divisor if is_log else np.log1p(np.maximum(written / divisor, -0.9999))
                )
                witnesses.append(_Witness(column, moves))
    # A change that runs from the open lacks the move of the night before.
    for column in [column for column in beside.columns if column.meaning.role == "open"][:1]:
        night = np.log(np.where(beside[column] > 0, beside[column], np.nan)[1:] / levels[:-1])
        witnesses += [
            _Witness(one.column, one.moves + night)
            for one in witnesses
            if _distance(own, one.moves + night) <= _distance(own, one.moves) + 1e-9
        ]
    if not (agreeing := [one for one in witnesses if _distance(own, one.moves) < _SAME]):
        return []
    own = np.nan_to_num(own)
    return _on_single_days(own, _gaps(own, agreeing), prices.index[1:], agreeing[0].column, beside)


def _closes(beside: Neighbours) -> list[_Witness]:
    witnesses = []
    for column in [c for role in _CLOSES for c in beside.columns if c.meaning.role == role][:6]:
        moves = np.diff(np.log(np.where(beside[column] > 0, beside[column], np.nan)))
        if np.sum(np.abs(moves) > 0) >= _FEWEST:
            witnesses.append(_Witness(column, np.where(beside.follows, moves, np.nan)))
    return witnesses


def _distance(own: Floats, other: Floats) -> float:
    """The typical difference of two columns of moves, over the typical move of the larger."""
    telling = np.isfinite(own + other) & ((own != 0) | (other != 0))
    if telling.sum() < _FEWEST:
        return np.inf
    own, other = own[telling], other[telling]
    return float(np.median(np.abs(own - other)) / np.median(np.maximum(np.abs(own), np.abs(other))))


def _agree(own: Floats, other: Floats) -> bool:
    return _distance(own, other) < _AGREES


def _are_differences(returns: Floats, close: _Witness, beside: Neighbours) -> bool:
    """At a price near 1 or 100, changes in points pass for returns, but fit the closes less well."""
    points, as_returns = np.diff(beside[close.column]), _distance(returns, np.expm1(close.moves))
    as_points = min(_distance(returns * divisor, points) for divisor in _DIVISORS.values())
    return as_returns > 0.05 and as_points < min(as_returns / 3, _SAME)


def _ended_early(close: Column, beside: Neighbours) -> list[Note]:
    """As when a formula was not filled down to the last row."""
    if not (rows := beside.values_beyond(close)):
        return []
    text = (
        f"Column {quoted(beside.series.name)} ends {count(rows, 'row')} before {quoted(close.name)}, "
        "so the forecast is out of date. Choose that column, or fill this one in."
    )
    return [Note("returns-end-early", text, FAULT)]


def _slip(own: Floats, other: Floats) -> tuple[str, bool] | None:
    """Where the returns are the closes' moves but for a slip: which, and whether it changes them."""
    readings = {
        ("are a hundred times as large as its moves", True): (own / 100, other),
        ("are a hundredth of its moves", True): (own * 100, other),
        ("have the opposite sign", True): (-own, other),
        ("run backwards, as when a formula takes the rows for oldest first", True): (
            -own[:-1],
            other[1:],
        ),
        ("each stand a row before their day", False): (own[:-1], other[1:]),
        ("each stand a row after their day", False): (own[1:], other[:-1]),
    }
    return next((slip for slip, pair in readings.items() if _agree(*pair)), None)


def _gaps(own: Floats, witnesses: list[_Witness]) -> Floats:
    """Each move less that of the witness that is nearest to it. Zero where none has one."""
    gaps = np.array([own - witness.moves for witness in witnesses])
    nearest = np.nan_to_num(np.abs(gaps), nan=np.inf).argmin(axis=0)
    return np.asarray(np.nan_to_num(gaps[nearest, np.arange(len(own))]))


def _on_single_days(
    own: Floats, gaps: Floats, days: pd.Index, other: Column, beside: Neighbours
) -> list[Note]:
    """A dividend can put a total return well above the price's move, but never below it."""
    multiples = gaps / usual_size(own)
    alone = ((multiples < -3) | (multiples > 8)) & (np.abs(own) > np.abs(own - gaps))
    if not alone.any():
        return []
    text = (
        f"Column {quoted(beside.series.name)} disagrees with {quoted(other.name)}, which shows no such "
        f"move on {some_days(days[alone])}. If that column is right, choose it."
    )
    return [Note("columns-disagree", text, DOUBT, single_days(days[alone]) if beside.is_dated else ())]
