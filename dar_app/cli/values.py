"""Read the counts, days and chances that flags take, and catch the usual slips in them."""

import datetime
import re
from argparse import ArgumentTypeError, Namespace
from decimal import Decimal

from dar_core.basics.errors import DataError
from dar_core.readers.cells.typed import typed_number

_YEARS = range(1700, 2201)


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"needs a whole number of at least 1, not {text!r}")
    return int(text)


def port(text: str) -> int:
    if positive(text) > 65535:
        raise ArgumentTypeError("needs a port up to 65535")
    return int(text)


def date(text: str) -> str:
    """Refuse digits that a lenient parser would turn into another day, as 200801 into 2001-08-20."""
    digits = text.strip()
    if month := re.fullmatch(r"(\d{4})[/.](\d\d?)", digits):
        return f"{month[1]}-{month[2]}"
    if digits.isdecimal() and len(digits) != 4:
        try:
            if len(digits) != 8 or datetime.date.fromisoformat(digits).year not in _YEARS:
                raise ValueError
        except ValueError:
            raise ArgumentTypeError(
                f"{text!r} is not a date. Write YYYY-MM-DD, YYYY-MM or YYYY"
            ) from None
    return text


def day(text: str) -> str | int:
    """A number of up to seven digits is a position; 20070103 is a date."""
    return int(text) if text.removeprefix("-").isdecimal() and len(text) < 8 else date(text)


def level(text: str) -> float:
    number = _number(text)
    if number is None:
        raise ArgumentTypeError(
            f"needs levels such as 0.01 or 1%, with spaces between them, not {text!r}. "
            "Name any files before this flag"
        )
    if 0 < number <= 0.5:
        return number
    rule = f"a level is the chance of an exception, above 0 and at most 0.5, not {text!r}"
    chance = number / 100 if number >= 1 and "%" not in text else number
    if 0.5 < chance < 1:
        raise ArgumentTypeError(f"{rule}. For a {100 * chance:g}% VaR, use {1 - chance:g}")
    if 0 < chance <= 0.5:
        raise ArgumentTypeError(f"{rule}. For {number:g}%, use {chance:g} or {number:g}%")
    raise ArgumentTypeError(f"{rule}. For a 99% VaR, use 0.01")


def size(text: str) -> float:
    number = _number(text)
    if number is None or not 0 < number < 1:
        raise ArgumentTypeError(f"needs a number between 0 and 1, such as 0.05 or 5%, not {text!r}")
    return number


def interval(text: str) -> float:
    number = _number(text)
    if number is None or not 0 < number < 1:
        raise ArgumentTypeError(f"needs a number between 0 and 1, such as 0.9 or 90%, not {text!r}")
    return number


def amount(text: str) -> float:
    try:
        return typed_number(text)
    except DataError as error:
        raise ArgumentTypeError(str(error).rstrip(".")) from None


def period_doubts(options: Namespace) -> list[str]:
    """Warnings on a ``--from`` or ``--to`` that looks like a position."""
    return [
        f"{flag} {text} is read as the year {text}, not as a position."
        for flag, text in (("--from", options.since), ("--to", options.until))
        if text and len(text) == 4 and text.isdecimal() and int(text) not in _YEARS
    ]


def level_doubts(options: Namespace) -> list[str]:
    return [
        f"The level {value:g} is {100 * value:g}%. For {value:g}%, use --levels {value:g}%."
        for value in options.levels
        if value >= 0.25
    ]


def backtest_doubts(options: Namespace, dated: bool) -> list[str]:
    """Warnings on values that are valid, but were probably meant otherwise."""
    doubts = period_doubts(options)
    if dated and isinstance(options.start, int) and (meant := _date_like(options.start)):
        doubts.append(
            f"--start {options.start} is a position: the first forecast follows "
            f"{options.start:,} returns. For the date, use --start {meant}."
        )
    doubts += level_doubts(options)
    if options.size > 0.5:
        doubts.append(
            f"--size {options.size:g} fails a right model {options.size:.0%} of the time. For tests at "
            f"{100 * options.size:g}% confidence, use --size {1 - options.size:g}."
        )
    return doubts


def _date_like(position: int) -> str | None:
    year, month = divmod(position, 100) if position > 9999 else (position, 1)
    return f"{year}-{month:02}-01" if 1900 <= year <= 2100 and 1 <= month <= 12 else None


def _number(text: str) -> float | None:
    """Decimal arithmetic makes 0.7% the same number as 0.007."""
    try:
        number = Decimal(text.removesuffix("%"))
        return float(number / 100 if text.endswith("%") else number)
    except (ArithmeticError, ValueError):
        return None
