"""Keeps an answer that is cut short from replacing a fuller download."""

import numpy as np
import pandas as pd

from ..download_cache import Download


def lost_days(fresh: Download, saved: Download) -> pd.Index:
    """The days with a price in the saved download, and none in the fresh one."""
    return saved.closes.dropna().index.difference(fresh.closes.dropna().index)


def completed(fresh: Download, saved: Download) -> Download | None:
    """The fresh download with its lost days filled in, or None if the two tell different stories.

    Each dividend or split rescales all earlier adjusted closes, so the saved ones are first brought to
    the fresh scale. Otherwise the joint would show as a gain or a loss.
    """
    ratios = (fresh.closes[fresh.closes > 0] / saved.closes[saved.closes > 0]).dropna()
    if ratios.empty or np.isclose(ratios, ratios.median(), rtol=1e-4, atol=0).mean() < 0.99:
        return None
    closes = fresh.closes.combine_first(saved.closes * ratios.median())
    reaches_the_end = fresh.closes.last_valid_index() == closes.last_valid_index()
    sides = fresh.sides
    if sides is not None and saved.sides is not None:
        sides = sides.dropna().combine_first(saved.sides.reindex(lost_days(fresh, saved)))
    return fresh._replace(
        closes=closes, time=fresh.time if reaches_the_end else saved.time, sides=sides
    )
