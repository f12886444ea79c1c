"""How much of a book its figures include, and what they miss."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ..basics.notes import DOUBT, FAULT, Failure, Note
from ..basics.phrases import count, listed, quoted
from .valuation import Exposures

_MOST_REASONS = 4
_NEARLY_ALL = 0.95  # With a smaller coverage, what is left out may be the main risk.
_MUCH = 1 / 3  # Of the gross amount.


class Gap(NamedTuple):
    """A position that the figures miss. Its gross ``money`` is None where it cannot be known."""

    reason: Failure
    money: float | None


def in_order(gaps: Mapping[str, Gap]) -> dict[str, Gap]:
    """The unknown and the largest first."""
    return dict(sorted(gaps.items(), key=lambda item: -(item[1].money or math.inf)))


def missing_money(gaps: Mapping[str, Gap]) -> float | None:
    amounts = [gap.money for gap in gaps.values() if gap.money is not None]
    return math.fsum(amounts) if len(amounts) == len(gaps) else None


def share(covered: float, missing: float | None) -> float | None:
    """The coverage: the share of the gross exposure that the figures include, if that is known."""
    return None if missing is None else covered / (covered + missing)


def share_text(share: float) -> str:
    """A part is never rounded to the whole, or to nothing."""
    return "over 99.9%" if share > 0.999 else "under 0.1%" if share < 0.001 else f"{share:.1%}"


def notes(gaps: Mapping[str, Gap], exposures: Exposures) -> list[Note]:
    """How much is missing, which stands beside the figure; why; and what the verdict must say of it."""
    on_gaps = [_how_much(gaps, exposures.gross), _reasons(gaps)] if gaps else []
    return [*on_gaps, *_on_main_risk(gaps, exposures)]


def _on_main_risk(gaps: Mapping[str, Gap], exposures: Exposures) -> list[Note]:
    """A remark, since the warnings on these positions have said what is wrong."""
    beyond = {
        key: abs(position.quantity * money)
        for key, position in exposures.positions.items()
        if (money := position.instrument.exposure_beyond_model())
    }
    missed = {}
    if (share(exposures.gross, missing_money(gaps)) or 0.0) < _NEARLY_ALL:
        missed["the positions that are left out"] = list(gaps)
    if sum(beyond.values()) > _MUCH * exposures.gross:
        missed["the options' curvature and volatility"] = list(beyond)
    if not missed:
        return []
    text = f"The portfolio's main risk may be missing: {listed(list(missed))}."
    return [
        Note("main-risk-missing", text, positions=[key for keys in missed.values() for key in keys])
    ]


def _how_much(gaps: Mapping[str, Gap], covered: float) -> Note:
    names, missing = listed([quoted(name) for name in gaps], 3), missing_money(gaps)
    if missing is None:
        known = math.fsum(gap.money or 0 for gap in gaps.values())
        unknown = sum(gap.money is None for gap in gaps.values())
        text = (
            f"The figures cover {_money(covered)} gross, an unknown share of the portfolio. They miss "
            f"{names}: {f'{_money(known)}, and ' if known else ''}{count(unknown, 'position')} whose "
            "worth or notional the sheet does not give."
        )
    else:
        text = (
            f"The figures cover {share_text(covered / (covered + missing))} of the portfolio: "
            f"{_money(covered)} of {_money(covered + missing)} gross. They miss the risk, or the "
            f"hedge, of {_money(missing)} in {names}."
        )
    return Note("coverage", text, FAULT, positions=gaps)


def _reasons(gaps: Mapping[str, Gap]) -> Note:
    """Positions with the same reason are listed together."""
    alike: dict[tuple[str, str], list[str]] = {}
    for name, gap in gaps.items():
        alike.setdefault((gap.reason.code, gap.reason.text), []).append(name)
    groups = list(alike.values())
    sentences = [
        f"{listed([quoted(name) for name in names], 8)}. {gaps[names[0]].reason}"
        for names in groups[:_MOST_REASONS]
    ]
    if rest := [quoted(name) for names in groups[_MOST_REASONS:] for name in names]:
        sentences.append(f"{listed(rest)}.")
    text = f"Left out of the portfolio: {' Also '.join(sentences)}"
    return Note("position-left-out", text, DOUBT, positions=gaps)


def _money(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 100 else f"{amount:.3g}"
