"""HTML tables for the pages and the report. Every text is escaped here."""

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import NamedTuple

STYLE = Path(__file__).with_name("tables.css").read_text(encoding="utf-8")
PAPER_STYLE = Path(__file__).with_name("paper.css").read_text(encoding="utf-8")


class Cell(NamedTuple):
    """A text, with an optional quieter detail, a tooltip, and a tone: good, fair, bad or none."""

    text: str
    detail: str = ""
    tooltip: str = ""
    tone: str = ""


Row = Sequence[Cell | str]


def table(header: Row, rows: Iterable[Row], layout: str = "") -> str:
    """The first cell heads its row.

    ``layout`` may be "left", or "left prose" for text that wraps. With "folding", a phone shows each
    row as a block in which every cell has its column's name.
    """
    head = "".join(f'<th scope="col">{_content(cell)}</th>' for cell in header)
    body = "".join(_row(row, header if "folding" in layout else ()) for row in rows)
    head = f"<thead><tr>{head}</tr></thead>" if header else ""
    return (
        f'<div class="dar-scroll"><table class="dar {layout}">{head}<tbody>{body}</tbody></table></div>'
    )


def _row(row: Row, labels: Row) -> str:
    cells = [_content(cell) for cell in row]
    for place, label in enumerate(labels):
        cells[place] += f'<span class="dar-label">{_content(label)}</span>'
    first, *rest = cells
    return f'<tr><th scope="row">{first}</th>' + "".join(f"<td>{cell}</td>" for cell in rest) + "</tr>"


def _content(cell: Cell | str) -> str:
    cell = Cell(cell) if isinstance(cell, str) else cell
    text = escape(cell.text)
    if cell.tooltip:
        text = f'<span title="{escape(cell.tooltip)}">{text}</span>'
    if cell.tone:
        text = f'<b class="{cell.tone}">{text}</b>'
    return text + (f"<small>{escape(cell.detail)}</small>" if cell.detail else "")


def facts_table(facts: Sequence[tuple[str, str]]) -> str:
    return table([], facts, "left prose")
