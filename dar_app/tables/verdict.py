"""The verdict's plain questions, and the supervisors' counts."""

from html import escape

import pandas as pd

from dar_core.basics.markup import Cell, Row, table
from dar_core.basics.notes import Failure
from dar_core.basics.phrases import level_name
from dar_core.validation.verdict import Verdict

from ..text.rules import rule_result, rules_note

_TONES = {"Within": "good", "Over": "bad", "Too few": "none"}


def answers_panel(verdict: Verdict) -> str:
    """Each question beside its answer, with the last 250 days after them."""
    items = "".join(
        f"<div><dt>{escape(answer.question)}</dt>"
        f'<dd><b class="{answer.tone}">{escape(answer.word)}</b> {escape(answer.text)}</dd></div>'
        for answer in filter(None, (*verdict.answers, verdict.recent))
    )
    return f'<dl class="dar-answers">{items}</dl>'


def rules_table(rules: pd.DataFrame | Failure) -> str:
    """``rules`` may be the reason why none applies."""
    if isinstance(rules, Failure):
        return f'<p class="dar-note">{escape(rules)}</p>'
    rows: list[Row] = []
    pnls = sorted(
        set(rules.dropna(subset="other_outcome")[["outcome", "other_outcome"]].to_numpy().flat)
    )
    for _, rule in rules.iterrows():
        gaps = f", {rule['missing']} missing" if rule["missing"] else ""
        counts = {
            rule["outcome"]: (rule["exceptions"], rule["missing"]),
            rule["other_outcome"]: (rule["other_exceptions"], rule["other_missing"]),
        }
        word, detail = rule_result(rule)
        rows.append(
            [
                rule["name"],
                f"{level_name(rule['level'])} VaR",
                *(_count_cell(*counts[name]) if name in counts else "" for name in pnls),
                Cell(f"{rule['exceptions']}", f"in {rule['days']} days{gaps}"),
                f"{rule['limit']}",
                Cell(word, detail, tone=_TONES[word]),
            ]
        )
    header = ["Rule", "Level", *pnls, "Counted" if pnls else "Exceptions", "Limit", "Result"]
    return f'{table(header, rows, "left")}<p class="dar-note">{escape(rules_note(rules))}</p>'


def _count_cell(exceptions: float, missing: float) -> Cell:
    return Cell(f"{exceptions:.0f}", f"{missing:.0f} missing" if missing else "")
