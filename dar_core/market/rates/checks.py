"""Whether a user's rate is what its header says: the right way up, in the right unit, without slips."""

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import DOUBT, Note
from ..quality import some_days

# These are differences of logarithms. Rates struck at different hours of a day differ by about 0.003.
_STRAY = 0.03
_ANOTHER_RATE = 0.1
_ANOTHER_UNIT = np.log(2)
_JUMP = 0.1
_ENOUGH_MOVES = 20
_NEAR = pd.Timedelta(days=366)

# A euro buys less than one of these, and more than _FEWEST_PER_EURO of any other.
_DEAR = ("BHD", "CLF", "JOD", "KWD", "OMR", "XAG", "XAU", "XPD", "XPT")
_FEWEST_PER_EURO = 0.55


def against_ecb(own: pd.Series, ecb: pd.Series) -> list[Note] | None:
    """Refuse or warn of ``own``, which is named as a pair. None where the ECB has nothing to go by."""
    pair, ours, theirs = str(own.name), np.log(own.dropna()), np.log(ecb.dropna())
    shared = ours.index.intersection(theirs.index)
    if shared.empty:
        return _against_nearest(pair, ours, theirs)
    ours, same = ours[shared], theirs[shared]
    apart = (ours - same).abs()
    typical = (apart - apart.median()).abs().idxmin()
    if _fits_inverted(ours, same, least=0.005) or _moves_against(ours, same):
        raise _upside_down(pair, typical, ours[typical], same[typical])
    # A rate from another hour lies about between the ECB's of the days around it.
    around = theirs.rolling(3, center=True, min_periods=1)
    beyond = (ours - ours.clip(around.min()[shared], around.max()[shared])).abs()
    worst = beyond.idxmax()
    if apart.median() > _ANOTHER_RATE or beyond[worst] > _ANOTHER_UNIT:
        day = typical if apart.median() > _ANOTHER_RATE else worst
        raise _another_unit(pair, day, ours[day], same[day])
    if beyond[worst] <= _STRAY:
        return []
    text = (
        f"Your {pair} is over {_STRAY:.0%} from the ECB's on {some_days(shared[beyond > _STRAY])}. "
        f"{_both(worst, ours[worst], same[worst])} Yours was used: check it for slips."
    )
    return [Note("rates-differ", text, DOUBT)]


def by_size(own: pd.Series, code: str, per_euro: pd.Series) -> list[Note]:
    """For a currency that the ECB lacks: say how it was read, and warn if it is worth too much."""
    pair, day = str(own.name), per_euro.last_valid_index()
    text = (
        f"The ECB has no {code} to check your {pair} against. It was read as {own.asof(day):.6g} "
        f"{pair[3:]} for one {pair[:3]} on {day:%Y-%m-%d}."
    )
    if per_euro[day] < 1 if code in _DEAR else per_euro[day] > _FEWEST_PER_EURO:
        return [Note("rates-unchecked", text)]
    text += f" That looks upside down: if it is, head the column {pair[3:]}{pair[:3]}."
    return [Note("rates-upside-down", text, DOUBT)]


def jumps(own: pd.Series, ecb: pd.Series) -> list[Note]:
    """Large moves that the ECB's rates can neither confirm nor contradict."""
    moves = np.log(own.dropna()).diff().abs()
    checked = ecb.reindex(moves.index).notna()
    days = moves.index[(moves > _JUMP) & ~(checked & checked.shift(fill_value=False))]
    text = (
        f"Your {own.name} moves by over {_JUMP:.0%} on {some_days(days)}. Check that it does not turn "
        "upside down or change its unit there."
    )
    return [Note("rates-jump", text, DOUBT)] if len(days) else []


def _against_nearest(pair: str, ours: pd.Series, theirs: pd.Series) -> list[Note] | None:
    """Without a day in common, the two nearest days still show a gross slip."""
    if theirs.empty:
        return None
    nearest = theirs.index[theirs.index.get_indexer(ours.index, method="nearest")]
    gaps = abs(nearest - ours.index)
    if gaps.min() > _NEAR:
        return None
    day, its_day = ours.index[gaps.argmin()], nearest[gaps.argmin()]
    mine, its = ours[day], theirs[its_day]
    text = (
        f"Your {pair} has no day in common with the ECB's. It is {np.exp(mine):.6g} on {day:%Y-%m-%d}, "
        f"and the ECB's {np.exp(its):.6g} on {its_day:%Y-%m-%d}."
    )
    inverted = abs(mine + its) < abs(mine - its)
    if abs(mine - its) > _ANOTHER_UNIT or (inverted and abs(mine - its) > 2 * _ANOTHER_RATE):
        raise DataError(f"{text} It is upside down or in another unit. {_meaning(pair)}")
    if inverted or abs(mine - its) > _ANOTHER_RATE:
        text += f" It may be upside down, or another rate. {_meaning(pair)}"
        return [Note("rates-differ", text, DOUBT)]
    return [Note("rates-unchecked", text)]


def _fits_inverted(ours: pd.Series, theirs: pd.Series, least: float) -> bool:
    apart = (ours - theirs).abs().median()
    return bool(apart > least and (ours + theirs).abs().median() < apart / 2)


def _moves_against(ours: pd.Series, theirs: pd.Series) -> bool:
    """Near parity the levels cannot tell. Moves over a week can, whatever the hour of the rates."""
    mine, its = ours.diff(5).dropna(), theirs.diff(5).dropna()
    if len(mine) < _ENOUGH_MOVES or min(mine.std(), its.std()) < 1e-3:
        return False
    return bool(mine.corr(its) < -0.5)


def _upside_down(pair: str, day: pd.Timestamp, ours: float, theirs: float) -> DataError:
    return DataError(
        f"Your {pair} is upside down. {_both(day, ours, theirs)} If yours is in {pair[:3]} for one "
        f"{pair[3:]}, head the column {pair[3:]}{pair[:3]}."
    )


def _another_unit(pair: str, day: pd.Timestamp, ours: float, theirs: float) -> DataError:
    return DataError(
        f"Your {pair} is another rate, or in another unit. {_both(day, ours, theirs)} {_meaning(pair)}"
    )


def _both(day: pd.Timestamp, ours: float, theirs: float) -> str:
    return f"On {day:%Y-%m-%d} it is {np.exp(ours):.6g}, and the ECB's is {np.exp(theirs):.6g}."


def _meaning(pair: str) -> str:
    return f"The column must hold the {pair[3:]} for one {pair[:3]}: check it and its header."
