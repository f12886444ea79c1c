"""A stress test as text."""

from dar_core.basics.notes import Failure
from dar_core.basics.phrases import quoted
from dar_core.runs.stress import Stress

from ..text import stress as words
from .terminal import grid, paragraph, with_remedy


def stress_text(stress: Stress) -> str:
    blocks, is_book = [paragraph(words.headline(stress))], stress.subject.book is not None
    if stress.replays:
        blocks.append(
            f"{_grid(words.episode_rows(stress), 2)}\n{paragraph(words.episode_notes(stress))}"
        )
    if (own := words.own_replay(stress)) and own.by_position is not None and is_book:
        table = _grid(words.position_rows(stress, own.by_position))
        blocks.append(f"{paragraph(words.replay_sentence(stress, own))}\n{table}")
    for found, text in words.each_shock(stress):
        lines = [paragraph(text)]
        if not isinstance(found, Failure):
            lines.append(_grid(words.move_rows(found)))
            if is_book:
                lines += ["", _grid(words.position_rows(stress, found.by_position))]
            lines += [paragraph(f"{'Warning' if n.serious else 'Note'}: {n}") for n in found.notes]
        blocks.append("\n".join(lines))
    run = stress.run
    title = (
        stress.stressed if isinstance(stress.stressed, Failure) else "The worst 250 days, beside today"
    )
    model = f"Today's figures are from {run.name}{', calibrated' if run.calibrate else ''}."
    blocks.append("\n".join([title, _grid(words.stressed_rows(stress), 2), model]))
    blocks += [paragraph(f"Warning: {with_remedy(note)}") for note in stress.notes]
    return "\n\n".join(blocks).replace("−", "-")


def _grid(table: words.Rows, left: int = 1) -> str:
    return grid(table.header, [[quoted(name)[1:-1], *rest] for name, *rest in table.rows], left)
