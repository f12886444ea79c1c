"""The stress test as JSON."""

from typing import Any

import pandas as pd

from dar_core.basics.notes import Failure
from dar_core.holdings.stress.episodes import Replay
from dar_core.holdings.stress.shocks import Shocked
from dar_core.runs.stress import Stress


def stress_figures(stress: Stress) -> dict[str, Any]:
    """With the library's sign, negative for a loss."""
    today = dict(zip(("quantile", "shortfall"), stress.today, strict=True))
    units = stress.units
    about = {"level": stress.level, "in_amounts": units.in_amounts, "currency": units.currency}
    after = stress.after and {"trades": dict(stress.subject.trades)} | _figures(stress.after)
    return about | {"follow": stress.spec.follow, "today": today} | _figures(stress) | {"after": after}


def _figures(stress: Stress) -> dict[str, Any]:
    stressed = stress.stressed
    return {
        "problem": stress.problem or None,
        "worst": stress.worst and stress.worst.episode.name,
        "episodes": [_replay(found) for found in stress.replays],
        "shocks": [_shock(*pair) for pair in zip(stress.spec.shocks, stress.shocks, strict=True)],
        "stressed": {"problem": stressed} if isinstance(stressed, Failure) else stressed.to_dict(),
        "warnings": stress.notes,
    }


def _replay(found: Replay) -> dict[str, Any]:
    return found.episode._asdict() | {
        "pnl": found.pnl,
        "coverage": found.coverage,
        "proxied": found.proxied,
        "problem": found.problem or None,
        "by_position": _by_name(found.by_position),
    }


def _shock(asked: str, found: Shocked | Failure) -> dict[str, Any]:
    if isinstance(found, Failure):
        return {"name": asked, "pnl": None, "problem": found}
    return {
        "name": found.scenario.name,
        "pnl": found.pnl,
        "problem": None,
        "explained": found.explained,
        "moves": found.moves.reset_index().to_dict("records"),
        "by_position": _by_name(found.by_position),
        "notes": found.notes,
    }


def _by_name(made: pd.Series | None) -> dict[Any, float] | None:
    return None if made is None else made.to_dict()
