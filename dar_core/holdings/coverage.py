"""How much of a book its figures include, and what they miss."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ..basics.notes import DOUBT, FAULT, Note
from ..basics.phrases import count, listed, quoted
from .factors.labels import without_guess

_MOST_REASONS = 4
_MOST_SLIPS = 8


class Gap(NamedTuple):
    """A position that the figures miss. Its gross ``money`` is None where it cannot be known."""

    reason: str
    money: float | None


def in_order(found: Mapping[str, Gap]) -> dict[str, Gap]:
    """The unknown and the largest first."""
    return dict(sorted(found.items(), key=lambda item: -(item[1].money or math.inf)))


def missing_money(found: Mapping[str, Gap]) -> float | None:
    amounts = [gap.money for gap in found.values() if gap.money is not None]
    return math.fsum(amounts) if len(amounts) == len(found) else None


def share_text(share: float) -> str:
    """A part is never rounded to the whole, or to nothing."""
    return "over 99.9%" if share > 0.999 else "under 0.1%" if share < 0.001 else f"{share:.1%}"


def notes(found: Mapping[str, Gap], covered: float) -> list[Note]:
    """One note on how much is missing, which stands beside the figure, and one on why."""
    if not found:
        return []
    names, missing = listed([quoted(name) for name in found], 3), missing_money(found)
    if missing is None:
        known = math.fsum(gap.money or 0 for gap in found.values())
        unknown = sum(gap.money is None for gap in found.values())
        text = (
            f"The figures cover {_money(covered)} gross, an unknown share of the portfolio. They miss "
            f"{names}: {f'{_money(known)}, and ' if known else ''}{count(unknown, 'position')} whose "
            "worth the sheet does not give."
        )
    else:
        text = (
            f"The figures cover {share_text(covered / (covered + missing))} of the portfolio: "
            f"{_money(covered)} of {_money(covered + missing)} gross. They miss the risk, or the "
            f"hedge, of {_money(missing)} in {names}."
        )
    return [Note("coverage", text, FAULT), _reasons(found)]


def _reasons(found: Mapping[str, Gap]) -> Note:
    """Reasons that differ only in the name that they repeat are one.

    Among many names, one that is like a series' name is seldom a slip, so no guess is offered.
    """
    if len(found) > _MOST_SLIPS:
        found = {name: gap._replace(reason=without_guess(gap.reason)) for name, gap in found.items()}
    alike: dict[str, list[str]] = {}
    for name, gap in found.items():
        alike.setdefault(gap.reason.replace(quoted(name), ""), []).append(name)
    groups = list(alike.values())
    sentences = [
        f"{listed([quoted(name) for name in names], 8)}. {found[names[0]].reason}"
        for names in groups[:_MOST_REASONS]
    ]
    if rest := [quoted(name) for names in groups[_MOST_REASONS:] for name in names]:
        sentences.append(f"{listed(rest)}.")
    return Note("position-left-out", f"Left out of the portfolio: {' Also '.join(sentences)}", DOUBT)


def _money(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 100 else f"{amount:.3g}"
