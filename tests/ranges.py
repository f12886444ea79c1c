"""Made-up days with highs and lows, and the range-driven DAR in plain NumPy."""

import numpy as np
import pandas as pd

import dar_core as dc

TRUTH = {"constant": 2e-4, "phi1": -0.05, "omega": 4e-4, "rise": 0.02, "fall": 0.05, "up": 0.01}
TRUTH |= {"down": 0.05, "range": 0.06, "slow": 0.03, "beta": 0.72}
DECAY = 0.5 ** (1 / 60)


def next_sd(params, y, high, low, slow, sd):
    terms = {"rise": np.maximum(y, 0), "fall": np.maximum(-y, 0), "up": np.maximum(high, 0)}
    terms |= {"down": np.maximum(-low, 0), "range": high - low, "slow": slow, "beta": sd}
    return params["omega"] + sum(params[name] * value for name, value in terms.items())


def made_up(days, seed=0):
    """Data from the model at `TRUTH`, with each day a walk of 24 steps; and the next mean and sd."""
    walks = np.random.default_rng(seed).standard_t(4, (days, 24)).cumsum(axis=1) / np.sqrt(48)
    rows, mean, sd, slow = [], 0.0, 0.01, 0.012
    for walk in walks:
        y, high, low = (mean + sd * x for x in (walk[-1], walk.max(), walk.min()))
        rows.append((y, high, low))
        slow = DECAY * slow + (1 - DECAY) * (max(high, 0) + max(-low, 0))
        mean, sd = TRUTH["constant"] + TRUTH["phi1"] * y, next_sd(TRUTH, y, high, low, slow, sd)
    table = pd.DataFrame(rows, pd.bdate_range("1990-01-01", periods=days), ["return", "high", "low"])
    return with_ranges(table["return"], table[["high", "low"]]), mean, sd


def with_ranges(returns, ranges=None):
    """Without ``ranges``, each high and low lies a little beyond the two closes."""
    if ranges is None:
        beyond = np.random.default_rng(0).uniform(0.2, 1, (2, len(returns))) * returns[:50].abs().mean()
        ranges = pd.DataFrame(
            {"high": returns.clip(0) + beyond[0], "low": returns.clip(None, 0) - beyond[1]}
        )
    about = {"name": "Made up", "source": "a test", "reading": "", "unit": None, "prices": None}
    return dc.ReturnData(returns=returns, ranges=ranges, kind="log", **about)


def moments(data, params):
    """The mean, sd and slow term of each day from the second, and of the day after the last."""
    y = data.returns.to_numpy()
    high = data.ranges["high"].fillna(data.returns.clip(0)).to_numpy()
    low = data.ranges["low"].fillna(data.returns.clip(None, 0)).to_numpy()
    swings, slows = np.maximum(high, 0) + np.maximum(-low, 0), []
    for swing in swings:
        slows.append(DECAY * (slows[-1] if slows else swings[:50].mean()) + (1 - DECAY) * swing)
    shocks = next_sd(params, y, high, low, np.array(slows), 0.0)
    sds = [shocks[:50].mean() / (1 - params["beta"])]
    for shock in shocks:
        sds.append(shock + params["beta"] * sds[-1])
    return params["constant"] + params["phi1"] * y, np.array(sds[1:]), np.array(slows)
