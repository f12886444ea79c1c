"""The morning's sheet: one page of HTML, laid out for A4 and Letter. It has no script."""

import datetime
from collections.abc import Sequence
from html import escape
from pathlib import Path

import pandas as pd

from ..basics import markup
from ..basics.days import day_label
from ..basics.notes import DOUBT
from ..basics.phrases import count
from ..record.entry import Entry
from ..version import VERSION
from . import wording
from .standing import Standing

_STYLE = Path(__file__).with_name("sheet.css").read_text(encoding="utf-8")
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_MOST_EVENTS = 8
_ALL_TOLD = 5  # With more funds than this, a quiet one has only its row.


def sheet_html(standings: Sequence[Standing], caught_up: Sequence[Entry], date: pd.Timestamp) -> str:
    title, now = f"Morning sheet, {day_label(date)}", datetime.datetime.now(datetime.UTC)
    told = [own.entry for own in standings if own.entry and (own.flags or len(standings) <= _ALL_TOLD)]
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=740">'
        f"<title>{title}</title><style>{markup.STYLE}{markup.PAPER_STYLE}{_STYLE}</style></head>\n"
        f"<body><h1>{title}</h1>"
        f'<p class="verdict {wording.tone(standings)}">{escape(wording.headline(standings))}</p>'
        + markup.table(wording.HEADER, map(wording.row, standings), "funds")
        + f'<p class="quiet">{escape(wording.LEGEND)}</p>\n'
        + "\n".join(map(_fund, told))
        + _caught_up(caught_up)
        + f'<p class="quiet made">DAR Risk {VERSION}, {now:%Y-%m-%d %H:%M} UTC</p></body></html>\n'
    )


def _caught_up(entries: Sequence[Entry]) -> str:
    if not entries:
        return ""
    summary, *events = map(escape, wording.caught_up(entries, _MOST_EVENTS))
    items = "".join(f"<li>{event}</li>" for event in events)
    return f"<section><h2>Earlier days</h2><p>{summary}</p><ul>{items}</ul></section>"


def _fund(entry: Entry) -> str:
    urgent = "".join(f"<li>{escape(text)}</li>" for text in [*wording.breaches(entry), *entry.faults])
    doubts = [note for note in entry.warnings if note.weight == DOUBT]
    about = " ".join(
        [
            *doubts[:3],
            *([f"The record has {count(len(doubts) - 3, 'more warning')}."] if doubts[3:] else []),
        ]
    )
    limits = markup.table(wording.LIMITS_HEADER, wording.limit_rows(entry)) if entry.limits else ""
    return (
        f"<section><h2>{escape(entry.name)} <small>{escape(wording.provenance(entry))}</small></h2>"
        f'<ul class="urgent">{urgent}</ul><div class="beside">'
        f"<p>{escape(' '.join(wording.story(entry)))}</p>{limits}</div>"
        f'<p class="quiet">{escape(about)}</p></section>'
    )
