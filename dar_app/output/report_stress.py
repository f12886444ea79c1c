"""The stress test in the report."""

from dar_core.basics.markup import table
from dar_core.basics.notes import Failure
from dar_core.holdings.stress.shocks import Shocked
from dar_core.runs.stress import Stress

from .. import sections
from ..charts.stress import losses_chart
from ..tables.stress import dated_table
from ..text import stress as words
from . import report_markup as html

_TITLE = "What a crisis would cost"


def crises(section: sections.Crises) -> str:
    """A single position gets one short section, unless more was asked."""
    stress = section.stress
    if stress.problem and not stress.spec.stresses:
        return ""
    headline = html.paragraph(words.headline(stress))
    if stress.worst and stress.subject.book:
        past = html.section(_TITLE, headline, html.chart(losses_chart(stress), "stress"))
        past += html.section("Each crisis", *_past(stress))
    else:
        past = html.section(_TITLE, headline, *_past(stress))
    shocks = (_shock(stress, found, text) for found, text in words.each_shock(stress))
    return past + "".join(html.section("A shock", shock) for shock in shocks)


def _past(stress: Stress) -> list[str]:
    parts = []
    if stress.worst or words.own_replay(stress):
        parts += [dated_table(words.episode_rows(stress)), html.quiet(words.episode_notes(stress))]
    parts.append(html.paragraph(words.stressed_sentence(stress)))
    if stress.after:
        parts.append(dated_table(words.stressed_rows(stress)))
    return parts + [html.box(note, "fair") for note in stress.notes]


def _shock(stress: Stress, found: Shocked | Failure, text: str) -> str:
    if isinstance(found, Failure):
        return html.box(text, "bad")
    tables = table(*words.move_rows(found))
    if stress.subject.book:
        tables += table(*words.position_rows(stress, found.by_position), "summed")
    notes = (html.box(note, "fair") if note.serious else html.quiet(note) for note in found.notes)
    return html.paragraph(text) + tables + "".join(notes)
