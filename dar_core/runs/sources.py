"""Where the data of a run come from. Each class only names them: `Loader` gets them."""

import os
from dataclasses import KW_ONLY, dataclass
from typing import Literal, TypeAlias

from ..basics.errors import DataError
from ..holdings.factors.currencies import base_code
from ..holdings.positions import Positions, as_positions
from ..market.yahoo import DEFAULT_TICKER
from ..readers.forecasts.layout import Levels


@dataclass(frozen=True)
class FromYahoo:
    ticker: str = DEFAULT_TICKER


@dataclass(frozen=True)
class FromSample:
    """The bundled S&P 500: its closes, or with ``ranges`` its highs and lows too."""

    ranges: bool = False


@dataclass(frozen=True)
class FromFile:
    """A file, and how to read it. The fields are the arguments of `read_returns`."""

    path: str
    column: str | None = None
    _: KW_ONLY
    kind: str | None = None
    unit: str | None = None
    dayfirst: bool | None = None
    sheet: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.path, str | os.PathLike):
            raise DataError(f"A run names its file by a path, not by a {type(self.path).__name__}.")
        object.__setattr__(self, "path", os.fspath(self.path))


@dataclass(frozen=True)
class FromDesk:
    """A desk's own forecasts. The ``file``'s column is the outcome; the rest is as in `read_forecasts`.

    ``name`` says which forecasts to test, where the file has several. By default it is the first.
    """

    file: FromFile
    var: Levels = None
    losses: bool | None = None
    name: str | None = None


@dataclass(frozen=True)
class FromPositions:
    """A portfolio. The fields are as in `portfolio`, but ``rates`` names a file for `read_rates`."""

    positions: Positions
    prices: FromFile | Literal["yahoo", "sample"] = "yahoo"
    value: float | None = None
    _: KW_ONLY
    base: str | None = None
    rates: FromFile | None = None
    fill_history: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "positions", as_positions(self.positions))
        if not isinstance(self.prices, FromFile) and self.prices not in ("yahoo", "sample"):
            raise DataError(f"Prices come from 'yahoo', 'sample' or a FromFile, not {self.prices!r}.")
        object.__setattr__(self, "base", base_code(self.base))
        if self.rates is not None and not isinstance(self.rates, FromFile):
            raise DataError(f"The rates come from a FromFile, not a {type(self.rates).__name__}.")


@dataclass(frozen=True)
class FromRecord:
    """The forecasts that a `Workspace` recorded for a fund. They are judged as a desk's are."""

    folder: str
    fund: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "folder", os.fspath(self.folder))


Reported: TypeAlias = FromDesk | FromRecord
"""The sources that bring forecasts of their own."""

Source: TypeAlias = FromYahoo | FromSample | FromFile | FromDesk | FromRecord | FromPositions
