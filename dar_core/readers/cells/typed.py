"""One number as a person types it, such as 800,000, 1.234,56, 400k or (200,000)."""

import re
from decimal import Decimal

from ...basics.errors import DataError
from ...basics.phrases import quoted
from .numbers import evident_mark, is_number, parse_numbers

_POWERS = {"k": 3, "tsd": 3, "m": 6, "mm": 6, "mn": 6, "mio": 6, "b": 9, "bn": 9, "mrd": 9}
_SCALE = re.compile(rf"(?<=[\d.,])\s*({'|'.join(_POWERS)})\b\.?(?=\D*$)", re.IGNORECASE)
_LARGEST = 1e18


def typed_number(text: str, mark: str = ".", *, money: bool = True, percent: bool = False) -> float:
    """``mark`` is the decimal mark of the person's own language, for a text that could have either.

    Nobody types ``money`` to three decimals, so there 600.000 and 600,000 are both six hundred
    thousand. A percent sign is taken only where the number is in ``percent`` anyway.
    """
    digits, power = text.strip(), 0
    if scale := _SCALE.search(digits):
        digits, power = digits[: scale.start()] + digits[scale.end() :], _POWERS[scale[1].lower()]
    if is_number(digits) and (percent or "%" not in digits):
        if re.search(r"\d[eE][-+]?\d", digits):  # A number with an exponent has no thousands.
            mark = "," if "," in digits else "."
        elif money and not power:
            mark = "," if "." in digits else "."
        value = float(parse_numbers([digits], evident_mark([digits]) or mark)[0])
        if abs(value := float(Decimal(repr(value)).scaleb(power))) < _LARGEST:
            return value
    examples = "12.5 or -3%" if percent else "250,000, 250k or -1.5m"
    raise DataError(f"{quoted(text)} cannot be read as a number. Write it like {examples}.")
