"""The range buttons of a time chart. The chart gets only the rows chosen, so both axes rescale."""

import pandas as pd

from ...charts.spans import ALL, recent_span, spans_of
from . import controls, ui
from .fields import OneOf


def heading(title: str, days: pd.Index, key: str, recent: bool = True) -> slice:
    """A chart's title with its range buttons, and the rows that they choose."""
    with ui.title_row(title, key):
        return choose(days, key, recent)


def choose(days: pd.Index, key: str, recent: bool = True) -> slice:
    spans = spans_of(days)
    if len(spans) == 1:
        return spans[ALL]
    default = recent_span(days) if recent else ALL
    return spans[
        controls.buttons(OneOf(key, "Span", default, list(spans)), label_visibility="collapsed")
    ]
