"""The last good download of each ticker, kept on disk for the days when Yahoo fails."""

import contextlib
import hashlib
import json
import os
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import pandas as pd
import platformdirs

from ..runtime.atomic import write_atomically

FORMAT = 2
_READABLE = (1, 2)  # The first has no highs and lows.


class Download(NamedTuple):
    closes: pd.Series  # NaN on a day that Yahoo lists without a price.
    time: pd.Timestamp
    unfinished: pd.Timestamp | None = None  # A last day that was left out.
    sides: pd.DataFrame | None = None  # Each day's ``high`` and ``low``, as multiples of its close.
    currency: str | None = None


def folder() -> Path:
    return Path(os.environ.get("DAR_RISK_CACHE") or platformdirs.user_cache_dir("dar-risk"))


def path_of(symbol: str) -> Path:
    return folder() / f"yahoo-{quote(symbol, safe='')}.json"


def store(symbol: str, download: Download) -> None:
    closes = download.closes.dropna()
    content = {
        "ticker": symbol,
        "downloaded": download.time.isoformat(),
        "dates": list(closes.index.strftime("%Y-%m-%d")),
        "closes": closes.tolist(),
        "unpriced": list(download.closes.index.difference(closes.index).strftime("%Y-%m-%d")),
    }
    if download.currency:
        content["currency"] = download.currency
    if download.sides is not None:
        sides = download.sides.reindex(closes.index)
        content["sides"] = sides.astype(object).where(sides.notna(), None).to_dict("list")
    write_record(path_of(symbol), FORMAT, content)


def load(symbol: str) -> Download | None:
    """The saved download, or None if there is none or it is damaged."""
    try:
        content = read_record(path_of(symbol), _READABLE)
        if content["ticker"] != symbol:
            return None
        unpriced = content.get("unpriced", [])
        days = pd.DatetimeIndex(content["dates"] + unpriced, name="date").as_unit("us")
        closes = pd.Series(content["closes"] + [None] * len(unpriced), days, dtype=float)
        sides = None
        if "sides" in content:
            priced = days[: len(content["dates"])]
            sides = pd.DataFrame(content["sides"], priced, dtype=float)[["high", "low"]]
        time = pd.Timestamp(content["downloaded"])
        return Download(closes.sort_index(), time, sides=sides, currency=content.get("currency"))
    except (OSError, ValueError, KeyError, TypeError):
        return None


def write_record(path: Path, version: int, content: object) -> None:
    """Save with a checksum, if the disk allows: the cache is never a reason to fail."""
    with contextlib.suppress(OSError):
        record = {"format": version, "sha256": _digest(content), "content": content}
        write_atomically(path, json.dumps(record))


def read_record(path: Path, versions: tuple[int, ...]) -> Any:
    """The content of a record that is intact and of one of these versions. Any other raises."""
    record = json.loads(path.read_bytes())
    if record["format"] not in versions or record["sha256"] != _digest(record["content"]):
        raise ValueError(f"{path.name} is damaged, or of another version.")
    return record["content"]


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
