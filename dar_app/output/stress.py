"""The stress test in the report, and as JSON."""

from collections.abc import Callable
from html import escape
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from dar_core.basics.markup import table
from dar_core.holdings.stress.episodes import Replay
from dar_core.holdings.stress.shocks import Shocked
from dar_core.runs.stress import Stress

from ..charts.stress import losses_chart
from ..tables.stress import dated_table
from ..text import stress as words

TITLE = "What a crisis would cost"


def report_parts(stress: Stress, chart: Callable[[go.Figure], str]) -> list[tuple[str, str]]:
    """Titles with their HTML. A single position gets one short section, unless more was asked."""
    if stress.problem and not stress.spec.stresses:
        return []
    parts = [_paragraph(words.headline(stress))]
    is_book, sections = stress.subject.book is not None, []
    if stress.worst and is_book:
        sections.append((TITLE, parts.pop() + chart(losses_chart(stress))))
    if stress.worst or words.own_replay(stress):
        parts += [
            dated_table(words.episode_rows(stress)),
            _paragraph(words.episode_notes(stress), "quiet"),
        ]
    parts.append(_paragraph(words.stressed_sentence(stress)))
    if stress.after:
        parts.append(dated_table(words.stressed_rows(stress)))
    parts += [_paragraph(note, "verdict fair") for note in stress.notes]
    sections.append(("Each crisis" if sections else TITLE, "".join(parts)))
    for found, text in words.each_shock(stress):
        if isinstance(found, str):
            sections.append(("A shock", _paragraph(text, "verdict bad")))
            continue
        tables = table(*words.move_rows(found))
        if is_book:
            tables += table(*words.position_rows(stress, found.by_position), "summed")
        notes = (_paragraph(note, "verdict fair" if note.serious else "quiet") for note in found.notes)
        sections.append(("A shock", _paragraph(text) + tables + "".join(notes)))
    return sections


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
        "stressed": {"problem": stressed} if isinstance(stressed, str) else stressed.to_dict(),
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


def _shock(asked: str, found: Shocked | str) -> dict[str, Any]:
    if isinstance(found, str):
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


def _paragraph(text: str, style: str = "") -> str:
    return f'<p class="{style}">{escape(text)}</p>'
