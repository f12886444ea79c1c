"""One row of a sheet of positions."""

from dataclasses import dataclass

DERIVATIVES = ("future", "option")


@dataclass(frozen=True)
class Holding:
    """One row of a sheet, as it was read.

    Attributes
    ----------
    name
        As in the sheet.
    symbol
        Yahoo's, or None where it cannot be known.
    kind
        One of `positions.KINDS`.
    size
        Signed, in the sheet's measure. In money, a future's is its notional. An option's is its
        premium if it has a ``price``, and otherwise the worth of the underlying that it covers.
    currency, price
        The currency and the price of one unit, where the sheet gives them.
    asset
        Its key in `Positions.sizes`, or None where it is not among them, as for cash or a future.
    details
        The sheet's other columns: each header with its text.
    proxy
        The series that stands for it: a similar asset, a future's or an option's underlying, or the
        yield with which a bond moves.
    duration, delta
        A bond's modified duration in years, and an option's delta for each unit of its underlying.
    hedged
        Whether its currency risk has been removed.
    multiplier
        The units of the underlying in each one of a future's or an option's quantity.
    """

    name: str
    symbol: str | None
    kind: str
    size: float
    currency: str | None = None
    price: float | None = None
    asset: str | None = None
    details: tuple[tuple[str, str], ...] = ()
    proxy: str | None = None
    duration: float | None = None
    delta: float | None = None
    hedged: bool = False
    multiplier: float | None = None

    @property
    def treatment(self) -> tuple[str | None, float | None, bool]:
        """Rows of one security are added up only if these agree."""
        return self.proxy, self.duration, self.hedged
