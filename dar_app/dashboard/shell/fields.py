"""How each kind of value is written in a link, and read back."""

import datetime
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from dar_core.basics.errors import DataError
from dar_core.holdings.trading import Quantity, Trades, as_trades
from dar_core.market.omissions import as_omissions

LARGEST = 2**53 - 1  # A browser holds no greater whole number exactly.
UNITS = " units"  # After the size of a trade that is a quantity.
FIRST_DAY, LAST_DAY = datetime.date(1700, 1, 1), datetime.date(2200, 1, 1)


class Refused(ValueError):
    """The link's text cannot be used. The message says what could."""


@dataclass(frozen=True)
class Field(ABC):
    """The parameter ``key``, and the ``label`` of its control. A link leaves out the ``default``."""

    key: str
    label: str
    default: Any = None

    @abstractmethod
    def read(self, texts: list[str]) -> Any:
        """The value of a parameter that the link has, once or several times."""

    def write(self, value: Any) -> list[str]:
        return [str(value)]


@dataclass(frozen=True)
class Text(Field):
    def read(self, texts: list[str]) -> str:
        return texts[-1]


@dataclass(frozen=True)
class Texts(Field):
    default: tuple[str, ...] = ()

    def read(self, texts: list[str]) -> tuple[str, ...]:
        return tuple(texts)

    def write(self, value: Sequence[str]) -> list[str]:
        return list(value)


@dataclass(frozen=True)
class Days(Texts):
    """Days to leave out, each written as `ReturnData.without` takes it."""

    def read(self, texts: list[str]) -> tuple[str, ...]:
        try:
            return tuple(map(str, as_omissions(texts)))
        except DataError as error:
            raise Refused(str(error)) from None


@dataclass(frozen=True)
class Amounts(Field):
    """Names with their net amounts, each written as in "SPY:-200000" or "SPY:-50 units"."""

    default: Trades = ()

    def read(self, texts: list[str]) -> Trades:
        pairs = [text.rpartition(":") for text in texts]
        try:
            if all(name.strip() for name, _, _ in pairs):
                return as_trades([(name, _trade_size(size)) for name, _, size in pairs])
        except (ValueError, DataError):
            pass
        raise Refused(f"{self.label} take a name and an amount, such as SPY:-200000.")

    def write(self, value: Trades) -> list[str]:
        return [f"{name}:{_trade_text(size)}" for name, size in value]


def _trade_size(text: str) -> float | Quantity:
    return Quantity(float(text.removesuffix(UNITS))) if text.endswith(UNITS) else float(text)


def _trade_text(size: float | Quantity) -> str:
    return (
        _trade_text(size.units) + UNITS if isinstance(size, Quantity) else repr(size).removesuffix(".0")
    )


@dataclass(frozen=True)
class Switch(Field):
    default: bool = False

    def read(self, texts: list[str]) -> bool:
        return texts[-1].lower() == "true"

    def write(self, value: bool) -> list[str]:
        return [str(value).lower()]


@dataclass(frozen=True)
class Date(Field):
    def read(self, texts: list[str]) -> datetime.date:
        try:
            day = datetime.date.fromisoformat(texts[-1])
            if FIRST_DAY <= day <= LAST_DAY:
                return day
        except ValueError:
            pass
        raise Refused(f"{self.label} takes a date such as 2020-03-16.")


@dataclass(frozen=True)
class Decimal(Field):
    least: float = -LARGEST
    most: float = LARGEST

    _what = "a number"

    def read(self, texts: list[str]) -> float:
        try:
            if self.least <= float(texts[-1]) <= self.most:
                return float(texts[-1])
        except ValueError:
            pass
        raise Refused(self._limits)

    def write(self, value: float) -> list[str]:
        return [repr(float(value)).removesuffix(".0")]

    @property
    def _limits(self) -> str:
        start = f" from {self.least:,}" if self.least > -LARGEST else ""
        end = f" to {self.most:,}" if self.most < LARGEST else ", of up to 15 digits"
        return f"{self.label} takes {self._what}{start}{end}."


@dataclass(frozen=True)
class Whole(Decimal):
    _what = "a whole number"

    def read(self, texts: list[str]) -> int:
        if not (number := super().read(texts)).is_integer():
            raise Refused(self._limits)
        return int(number)


@dataclass(frozen=True)
class OneOf(Field):
    """The link holds the option's ``name``.

    A name that is not on offer gives the default, and stays in the link: it may be on offer later.
    """

    options: Sequence[Any] = ()
    name: Callable[[Any], str] = field(default=str, compare=False)

    def read(self, texts: list[str]) -> Any:
        return next((option for option in self.options if self.name(option) == texts[-1]), self.default)

    def write(self, value: Any) -> list[str]:
        return [self.name(value)]


@dataclass(frozen=True)
class SomeOf(OneOf):
    """Any of the options, in their order. Unless it is ``required``, an empty text stands for none."""

    required: bool = False

    def read(self, texts: list[str]) -> list[Any]:
        chosen = [option for option in self.options if self.name(option) in texts]
        return chosen or (self.default if self.required else [])

    def write(self, value: Sequence[Any]) -> list[str]:
        return [self.name(option) for option in value] or [""]
