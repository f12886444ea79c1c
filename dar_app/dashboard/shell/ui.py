"""Small pieces of page. Any text that may hold a user's goes through `literal`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dar_core.basics.errors import DataError
from dar_core.basics.notes import DOUBT, Note
from dar_core.basics.phrases import count, listed, quoted
from dar_core.holdings.book import Portfolio
from dar_core.market.returns import ReturnData
from dar_core.risk.result import Backtest
from dar_core.validation.forecasts import Forecasts
from dar_core.validation.verdict import Verdict

from ... import sections
from ...output.csv_files import file_stem
from ...output.table_files import ResultTable
from ...text.formats import day
from ...text.portfolio import verdict_summary

T = TypeVar("T")

_BOXES = {"good": st.success, "fair": st.warning, "bad": st.error, "none": st.info}
_ICONS = {"good": "check_circle", "fair": "warning", "bad": "error", "none": "info"}
_CHART = {"displaylogo": False, "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"]}


def literal(text: str) -> str:
    """Markdown that shows a sentence as it is.

    What `phrases.quoted` has marked as a user's becomes a code span, the one place where
    Streamlit makes no links, images, icons or maths.
    """
    parts = re.split(r"“([^“”`]*)”", re.sub(r"\(p ([<=]) ", "(p\u00a0\\1\u00a0", text))
    return "".join(
        f"`{_inert(part)}`" if i % 2 else re.sub(r"([\\`*_\[\]<>$~#|!:&])", r"\\\1", part)
        for i, part in enumerate(parts)
    )


def _inert(text: str) -> str:
    """Streamlit rewrites the prefix of its icons before it parses Markdown, even in a code span."""
    return text.replace(":material/", ":\u2060material/") if text.strip() else " "


def message(text: str, tone: str = "none") -> None:
    messages([text], tone)


def messages(sentences: Sequence[str], tone: str) -> None:
    """One box. Several sentences make a list in it."""
    text = literal(sentences[0]) if len(sentences) == 1 else _as_list(sentences)
    _BOXES[tone](text, icon=f":material/{_ICONS[tone]}:")


def toast(text: str) -> None:
    """A warning about something that was not taken. It stays until it is closed."""
    st.toast(literal(text), icon=":material/warning:", duration="infinite")


@contextmanager
def stopping_on_refusal() -> Iterator[None]:
    """Where the data or the settings are refused, the page says why and stops."""
    try:
        yield
    except DataError as error:
        message(str(error), "bad")
        st.stop()


def verdict_box(verdict: Verdict, book: Portfolio | None = None) -> None:
    text = f"**{literal(verdict.headline)}** {literal(verdict_summary(verdict, book))}"
    _BOXES[verdict.tone](text, icon=f":material/{_ICONS[verdict.tone]}:")


def doubts_on(run: Backtest) -> list[Note]:
    """What may make the backtest wrong. The next forecast and doubtful days have their own warnings."""
    others = [note for note in run.warnings if note not in run.next_warnings and not note.days]
    return [note for note in others if note.weight >= DOUBT]


def run_doubts(run: Backtest) -> None:
    if doubts := doubts_on(run):
        messages(doubts, "fair")


def run_notes(run: Backtest) -> None:
    """The run's other warnings, on request."""
    fit_notes([note for note in run.warnings if note not in doubts_on(run) and not note.days])


def forecast_warnings(run: Backtest) -> None:
    for warning in run.next_warnings:
        if not warning.days:  # Those stand at the top of the page, each with its button.
            message(warning, "bad")


def missing_days(desk: Forecasts | None) -> None:
    if desk is None:
        return
    for name, days in desk.missing_by_outcome.items():
        if len(days):
            whose = f" of {quoted(name)}" if desk.beside else ""
            with st.expander(
                literal(f"{count(len(days), 'missing ' + desk.period)}{whose}, not tested")
            ):
                st.text(listed([day(when) for when in days], 500), width="stretch")


def fit_notes(notes: Sequence[str]) -> None:
    if notes:
        with st.expander(f"{count(len(notes), 'note')} on the fits"):
            bullets(notes)


def bullets(sentences: Iterable[str]) -> None:
    st.markdown(_as_list(sentences))


def _as_list(sentences: Iterable[str]) -> str:
    return "\n".join(f"- {literal(sentence)}" for sentence in sentences)


def fold(title: str) -> tuple[DeltaGenerator, DeltaGenerator]:
    """A closed section of the sidebar, and the place under it for the values in force."""
    box = st.container(key=f"fold-{title.split()[0].lower()}", gap=None)
    return box.expander(title), box.empty()


def title_row(title: str, key: str, tooltip: str | None = None) -> DeltaGenerator:
    """A chart's title, and the place at its right for the chart's controls."""
    row = st.container(horizontal=True, vertical_alignment="center", key=f"title-{key}")
    row.subheader(title, help=tooltip)
    return row


def table_downloads(place: DeltaGenerator, table: ResultTable, data: ReturnData | None = None) -> None:
    """Two quiet buttons, for the table as CSV and as LaTeX, in files named after the ``data``."""
    start = f"{file_stem(data.name)}-" if data else ""
    for label, (name, text) in zip(("CSV", "LaTeX"), table.files.items(), strict=True):
        place.download_button(
            label,
            text,
            f"{start}{name}",
            "text/csv" if label == "CSV" else "application/x-tex",
            key=f"_download-{name}",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )


def chart(figure: go.Figure, key: str) -> None:
    st.plotly_chart(figure, key=f"chart-{key}", config=_CHART)


def in_columns(items: Iterable[T], across: int) -> Iterator[tuple[T, DeltaGenerator]]:
    """Each item with its place in a grid."""
    for i, item in enumerate(items):
        if i % across == 0:
            columns = st.columns(across)
        yield item, columns[i % across]


FOLDED: sections.Ways[None] = {
    sections.Reported: lambda section: missing_days(section.assessment.forecasts),
    sections.Fits: lambda section: run_notes(section.run),
}
