"""Numbers as people write them."""

import contextlib
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ...basics.arrays import Floats

_GAP = re.compile(
    r"|[-.–—−?*/]{1,3}|#.*|[a-e]|<?n[./]?[ad]\.?>?|nan|nat|null|none|nil|missing|no data|k\.\s?a\.|\\n"
    r"|[-+]?inf(inity)?|holiday|closed|н/д",
    re.IGNORECASE,
)
_SIMPLE = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?", re.ASCII)
_PLAIN = re.compile(r"[-+0-9.]*")
_CURRENCY = re.compile(
    r"(?:US|HK|NZ|NT|[ACRS])?\$|[€£¥₹₩₽₺₪฿₫¢￥￡元円원]|zł|Kč|руб\.?|\b(?:kr|Rs|Fr)\.?"
    r"|USD|EUR|GB[PpX]|JPY|CHF|[CN]AD|AUD|NZD|CNY|RMB|HKD|SGD|INR|KRW|[SND][EOK]K|PLN|CZK|HUF|RUB|TRY"
    r"|BRL|MXN|ZAR"
)
_SIGNS = str.maketrans(
    "−–—‐‑﹣－▲△＋％（），．０１２３４５６７８９",
    "-" * 7 + "??+%(),.0123456789",
    "\u200e\u200f\u202a\u202c",
)
_SPACED_THOUSANDS = re.compile(r"(?<!\d)(?<!\d[.,])\d{1,3}([\s'’]\d{3})+(?!\d)")
_BARE = re.compile(r"[-+]?[.,]?\d[\d.,]*([eE][-+]?\d{1,3})?", re.ASCII)
# Groups of two, before the last, are India's lakhs and crores.
_WITH_MARK = {
    mark: re.compile(
        rf"[-+]?(\d*|[1-9]\d{{0,2}}(\{group}\d{{2,3}})*\{group}\d{{3}})(\{mark}\d*)?([eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
_BATCH = 20_000
_ONES = str.maketrans("0123456789", "1" * 10)
_ONES_BUT_ZERO = str.maketrans("123456789", "1" * 9)
_ZERO_THOUSANDS = {group: re.compile(rf"0(?<![\d,.]0)[^\n.,]{{0,60}}\{group}") for group in ".,"}


def is_gap(cell: str) -> bool:
    return bool(_GAP.fullmatch(cell))


def bare(cell: str) -> str | None:
    """A number's sign, digits and marks, without what surrounds them. None if it is no number."""
    if len(cell) > 60:
        return None
    if _BARE.fullmatch(cell):
        return cell
    text = _SPACED_THOUSANDS.sub(lambda found: re.sub(r"\D", "", found[0]), cell.translate(_SIGNS))
    text = _CURRENCY.sub("", text).replace("%", "").strip().lstrip("'=").strip('"').strip()
    if text[:1] + text[-1:] == "()":
        text = "-" + text[1:-1].strip()
    elif text.endswith("-"):
        text = "-" + text[:-1].strip()
    if text[:1] in ("-", "+"):
        text = text[0] + text[1:].lstrip()
    return text if _BARE.fullmatch(text) else None


def is_number(cell: str) -> bool:
    text = bare(cell)
    return text is not None and any(form.fullmatch(text) for form in _WITH_MARK.values())


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark, where some cells make sense with only one: 1.5 does, and 1.500 does not.

    Cells that differ only in their digits from 1 to 9 give the same answer, and are examined once.
    """
    votes: Counter[str] = Counter()
    for shape, count in Counter(cell.translate(_ONES_BUT_ZERO) for cell in cells).items():
        text = bare(shape)
        fits = [mark for mark, form in _WITH_MARK.items() if text and form.fullmatch(text)]
        if len(fits) == 1:
            votes[fits[0]] += count
    return votes.most_common(1)[0][0] if votes else None


def parse_numbers(cells: Sequence[str], mark: str) -> Floats:
    """NaN where a cell holds no finite number with this decimal mark."""
    if mark == "." and _PLAIN.fullmatch("".join(cells)):
        with contextlib.suppress(ValueError):
            return _finite(np.array(cells, float))
    form, group = _WITH_MARK[mark], "," if mark == "." else "."

    def parse(cell: str) -> float:
        if mark == "." and _SIMPLE.fullmatch(cell):
            return float(cell)
        text = bare(cell)
        if text is None or not form.fullmatch(text):
            return math.nan
        return float(text.replace(group, "").replace(mark, "."))

    values = np.empty(len(cells))
    for start in range(0, len(cells), _BATCH):
        batch = cells[start : start + _BATCH]
        values[start : start + _BATCH] = _by_shape(batch, mark, parse) or list(map(parse, batch))
    return _finite(values)


def _finite(values: Floats) -> Floats:
    return np.where(np.abs(values) < 1e100, values, np.nan)


def _by_shape(cells: Sequence[str], mark: str, parse: Callable[[str], float]) -> list[float] | None:
    """What ``parse`` gives, but faster: cells that differ only in their digits are checked once."""
    text, group = "\n".join(cells), "," if mark == "." else "."
    shapes = text.translate(_ONES).split("\n")
    # Digits count in one place: thousands do not begin with a zero.
    if len(shapes) != len(cells) or (group in text and _ZERO_THOUSANDS[group].search(text)):
        return None
    stripping = str.maketrans(mark, ".", group + "$€£¥% \xa0")

    def is_plain(shape: str) -> bool:
        stripped = shape.translate(stripping)
        return bool(_SIMPLE.fullmatch(stripped)) and float(stripped) == parse(shape)

    plain = {shape: is_plain(shape) for shape in set(shapes)}
    numbers = text.translate(stripping).split("\n")
    if all(plain.values()):
        return list(map(float, numbers))
    return [
        float(number) if plain[shape] else parse(cell)
        for cell, shape, number in zip(cells, shapes, numbers, strict=True)
    ]


def last_place(numbers: Floats) -> float:
    """The last place to which the numbers are written, as 0.01 for cents. It is 0 beyond 8 decimals."""
    numbers = numbers[np.isfinite(numbers)]
    steps = (10.0**-places for places in range(9))
    return next((s for s in steps if np.allclose(numbers / s, np.round(numbers / s), 0, 1e-6)), 0.0)
