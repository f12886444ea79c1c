"""The header rows for a table whose fields have names, as in Parquet and JSON."""

import re

_LEVEL = r"""'([^']*)'|"([^"]*)\""""
_TUPLE = re.compile(r"""[(\[]((?:'[^']*'|"[^"]*")(, ?)?)+[)\]]""")
_BARS = {"t": "time", "o": "open", "h": "high", "l": "low", "c": "close", "v": "volume"}


def header_rows(names: list[str]) -> list[list[str]]:
    """pandas writes a column under two headers as "('Close', 'AAPL')". Each level becomes a row."""
    if set("tohlc") <= set(names):
        names = [_BARS.get(name, name) for name in names]
    levels = [_levels(name) for name in names]
    depth = max(map(len, levels), default=1)
    return [[each[min(level, len(each) - 1)] for each in levels] for level in range(depth)]


def _levels(name: str) -> list[str]:
    if len(name) > 200 or not _TUPLE.fullmatch(name):
        return [name.strip()]
    return [one or other for one, other in re.findall(_LEVEL, name) if one or other] or [""]
