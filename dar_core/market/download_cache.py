"""The last good download of each ticker, kept on disk for the days when Yahoo fails."""

import contextlib
import hashlib
import json
import os
from pathlib import Path
from typing import NamedTuple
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


def path_of(symbol: str) -> Path:
    folder = os.environ.get("DAR_RISK_CACHE") or platformdirs.user_cache_dir("dar-risk")
    return Path(folder) / f"yahoo-{quote(symbol, safe='')}.json"


def store(symbol: str, download: Download) -> None:
    """Save a download if the disk allows: the cache is never a reason to fail."""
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
    with contextlib.suppress(OSError):
        record = {"format": FORMAT, "sha256": _digest(content), "content": content}
        write_atomically(path_of(symbol), json.dumps(record))


def load(symbol: str) -> Download | None:
    """The saved download, or None if there is none or it is damaged."""
    try:
        record = json.loads(path_of(symbol).read_bytes())
        content = record["content"]
        intact = record["sha256"] == _digest(content) and content["ticker"] == symbol
        if record["format"] not in _READABLE or not intact:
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


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
