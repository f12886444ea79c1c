"""The instruments, one to a file. docs/development.md says how to add one."""

from ..holding import Holding
from .base import INSTRUMENTS, Instrument, LeftOut, NetHolding, Position
from .bond import Bond
from .cash import Cash
from .contracts import is_yahoos_future
from .future import Future
from .option import Option
from .other import OtherDerivative
from .share import Share

__all__ = ["INSTRUMENTS", "KINDS", "Instrument", "LeftOut", "NetHolding", "Position", "instrument_for"]

KINDS = tuple(instrument.kind for instrument in (Share, Bond, Future, Option, Cash, OtherDerivative))
"""Those that come with DAR Risk, in the order in which they are offered."""


def instrument_for(row: Holding) -> type[Instrument]:
    """The class that values a row. This is the last place that looks at the row's kind."""
    named = INSTRUMENTS[row.kind]
    if named is Share and row.asset and not row.proxy and is_yahoos_future(row.symbol or row.name):
        return Future
    if named is OtherDerivative and row.proxy and row.size and row.notional is None:
        return Share  # Nothing has shown it to be a derivative, so its size is its worth.
    return named
