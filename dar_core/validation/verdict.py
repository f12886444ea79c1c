"""What the tests say of a model, in a sentence or two."""

from typing import NamedTuple

import pandas as pd

from ..phrases import count, level_name, listed
from . import basel
from .named_tests import BINOMIAL, BURST, CC, CCI, DQ, DURATION, MCNEIL_FREY, POF, TESTS, TUFF, Z2, Test

WORDS = {"good": "Passes", "fair": "Care", "bad": "Fails", "none": "Too few"}


_EXPECTED_FOR_DQ = 20  # With fewer exceptions, one chance pair gives it a tiny p-value.


class Verdict(NamedTuple):
    tone: str  # good, fair, bad, or none where there is too little to go on
    headline: str
    detail: str


def verdict(tests: pd.DataFrame, exceptions: pd.DataFrame, size: float, period: str = "day") -> Verdict:
    """Judge a run by its tests at all levels, and the exceptions of the days tested.

    Any rejection calls for care, and the model passes only when there is none. But among so many tests
    one or two reject by chance, so it fails only on firm evidence.
    """
    p_values = tests[[test.p for test in TESTS]]
    made, rejections = int(p_values.count().sum()), int((p_values < size).sum().sum())
    if not rejections and not tests["basel_red_days"].any():
        return _unrejected(tests, size, made)
    firm = _firm(tests, size, made)
    faults = _faults(tests, size)
    headline = "The model fails its backtest" if firm else "Use this model with care"
    if faults:
        headline += f": {listed(faults)}" if firm else f": there are signs that {listed(faults)}"
    sentences = [_rejections(tests, size), _concentration(tests, exceptions, period)]
    if not firm:
        sentences.append(
            f"That is {rejections} of {made} tests, where chance alone would give {made * size:.1f}."
        )
    return Verdict("bad" if firm else "fair", headline + ".", " ".join(filter(None, sentences)))


def _firm(tests: pd.DataFrame, size: float, made: int) -> bool:
    """A red light, or a rejection after Bonferroni's correction: LR POF and LR CC among themselves,
    and the others among all."""
    main, others = tests[[POF.p, CC.p]], tests[[test.p for test in TESTS]].copy()
    others.loc[tests["expected"] < _EXPECTED_FOR_DQ, DQ.p] = 1.0
    lowest = main.min().min() * main.size, others.min().min() * made
    return bool(tests["basel_red_days"].any() or min(lowest) < size)


def _unrejected(tests: pd.DataFrame, size: float, made: int) -> Verdict:
    days = int(tests["observations"].iloc[0])
    untested = tests.index[tests[[DQ.p, DURATION.p]].isna().any(axis=1)]
    if days < basel.DAYS or len(untested):
        gap = f", and at {_levels(untested)} there are too few exceptions to test for clusters"
        return Verdict(
            "none",
            "There is too little to judge this model by.",
            f"No test rejects it, but that says little with only {count(days, 'forecast')}"
            f"{gap if len(untested) else ''}. Test a longer period.",
        )
    return Verdict(
        "good",
        "The model passes its backtest.",
        f"At {_levels(tests.index)}, none of the {made} tests of size {level_name(size)} finds fault "
        "with the number of exceptions, their spacing or their depth.",
    )


def _faults(tests: pd.DataFrame, size: float) -> list[str]:
    def rejected(*which: Test) -> pd.Series:
        return (tests[[test.p for test in which]] < size).any(axis=1)

    miscounted = rejected(POF, BINOMIAL)
    excess = tests["exceptions"] > tests["expected"]
    # A wrong count fails the dynamic quantile test too, and an even spacing the duration test.
    clustered = (
        rejected(CCI) & (tests["consecutive"] > tests["exceptions"] ** 2 / tests["observations"])
        | rejected(DURATION) & (tests["duration_shape"] < 1)
        | rejected(BURST)
        | (tests["basel_red_days"] > 0) & ~(miscounted & excess)
    ).any()
    found = {
        "its exceptions come in clusters": clustered,
        "its exceptions can be foreseen": not clustered and (rejected(DQ) & ~miscounted).any(),
        "its VaR is reached too often": (miscounted & excess).any(),
        "its VaR is reached too seldom": (miscounted & ~excess).any(),
        "its ES is too small": rejected(Z2, MCNEIL_FREY).any(),
    }
    if found["its VaR is reached too often"] and found["its VaR is reached too seldom"]:
        found["its VaR is reached too often"] = found["its VaR is reached too seldom"] = False
        found["its VaR is reached too often at one level and too seldom at another"] = True
    if not any(found.values()):
        found = {
            "its exceptions are more evenly spaced than chance would have them": rejected(
                CCI, DURATION
            ).any(),
            "its first exception came oddly soon or late": rejected(TUFF).any(),
        }
    return [fault for fault, present in found.items() if present]


def _rejections(tests: pd.DataFrame, size: float) -> str:
    """LR CC's answer, and then the other tests that reject, the firmest first."""
    failed = [test for test in TESTS if test != CC and (tests[test.p] < size).any()]
    others = listed([test.short for test in sorted(failed, key=lambda test: tests[test.p].min())], 3)
    where = tests.index[(tests[[test.p for test in failed]] < size).any(axis=1)]
    others += f" at {_levels(where)}" if len(failed) == 1 or len(where) == 1 else ""
    if levels := _levels(tests.index[tests[CC.p] < size]):
        more = f", and it fails {others}" if failed else ""
        return f"LR CC rejects it at {levels}{more}."
    return f"It passes LR CC, but fails {others}." if failed else ""


def _concentration(tests: pd.DataFrame, exceptions: pd.DataFrame, period: str) -> str:
    """The two years that hold most exceptions at the lowest level, if they stand out; red days."""
    level, parts = tests.index[0], []
    hits = exceptions[level]
    if isinstance(hits.index, pd.DatetimeIndex):
        years = hits.groupby(hits.index.year).agg(["sum", "size"])
        pairs = (years + years.reindex(years.index + 1).to_numpy()).dropna()
        if len(pairs):
            year = pairs["sum"].idxmax()
            most, days = pairs.loc[year]
            if most >= 10 and most / hits.sum() > 2.5 * days / len(hits):
                parts.append(
                    f"Of its {hits.sum():,} exceptions at {level_name(level)}, {most:,.0f} fall in "
                    f"{year}–{(year + 1) % 100:02}."
                )
    if len(red := tests["basel_red_days"][lambda days: days > 0]):
        parts.append(
            f"Basel's light at {level_name(red.index[0])} was red for {count(red.iloc[0], period)}."
        )
    return " ".join(parts)


def _levels(levels: pd.Index) -> str:
    return listed([level_name(level) for level in levels])
