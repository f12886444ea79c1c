"""The pieces of the report's HTML. Texts are escaped here, and ``parts`` are HTML already."""

from collections.abc import Iterable
from html import escape

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from dar_core.basics import markup

_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
_WIDTH = 700  # Pixels, as in paper.css. A chart that need not resize prints as it looks.


def document(title: str, about: str, parts: Iterable[str]) -> str:
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<meta name="viewport" content="width={_WIDTH + 40}">'
        f"<title>{escape(title)}</title><style>{markup.STYLE}{markup.PAPER_STYLE}</style>"
        f"<script>{get_plotlyjs()}</script></head>\n"
        f"<body><h1>{escape(title)}</h1>{quiet(about)}\n" + "\n".join(parts) + "</body></html>\n"
    )


def section(title: str, *parts: str) -> str:
    return f"<section><h2>{escape(title)}</h2>{''.join(parts)}</section>"


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def quiet(text: str) -> str:
    return f'<p class="quiet">{escape(text)}</p>'


def box(text: str, tone: str) -> str:
    return f'<p class="verdict {tone}">{escape(text)}</p>'


def bullets(sentences: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences)
    return f"<ul>{items}</ul>" if items else ""


def chart(figure: go.Figure, name: str, height: int | None = None) -> str:
    """Without a ``height``, it keeps its own."""
    size = {"width": _WIDTH, "height": height or figure.layout.height}
    figure.update_layout(template="plotly_white", font={"size": 11}, **size)
    config = {"displayModeBar": False, "responsive": False}
    return str(figure.to_html(config=config, include_plotlyjs=False, full_html=False, div_id=name))
