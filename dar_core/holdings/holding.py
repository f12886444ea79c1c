"""One row of a sheet of positions."""

from dataclasses import dataclass, replace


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
        One of `instruments.KINDS`.
    size
        Signed, in the sheet's measure. In money, a future's is its notional. An option's is its
        premium if it has a ``price`` or another ``notional``, and otherwise the worth of the underlying
        that it covers.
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
    contract_size
        The sheet's Multiplier of a future whose quantity has been multiplied by it already.
    proxy_type
        One of `factors.types.PROXY_TYPES`: whether its proxy is a price or a yield, and in what unit.
    notional
        The money that an option, a forward or a swap covers, in the measure of the size and with its
        own sign. It equals the size where that is no market value.
    size_currency
        That of a future's size, where it is not the currency of the sheet's other amounts.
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
    contract_size: float | None = None
    proxy_type: str | None = None
    notional: float | None = None
    size_currency: str | None = None

    def resized(self, size: float) -> "Holding":
        """The same row with another size, and a notional in proportion."""
        if size == self.size:
            return self
        notional = self.notional / self.size * size if self.notional and self.size else self.notional
        return replace(self, size=size, notional=notional)

    @property
    def treatment(self) -> tuple[str | None, float | None, bool]:
        """Rows of one security are added up only if these agree."""
        return self.proxy, self.duration, self.hedged
