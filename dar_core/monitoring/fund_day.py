"""The work on one fund's day: its forecast, its limits, and what became of the day before."""

import json
from dataclasses import replace

import pandas as pd

from ..basics.days import day_label
from ..basics.errors import DataError
from ..basics.levels import LEVELS
from ..basics.notes import CAVEAT, DOUBT, FAULT, Note
from ..basics.phrases import names
from ..holdings.analytics import contributions
from ..holdings.book import Portfolio, build
from ..limits.measures import LEVEL, Utilisation
from ..market.omissions import LEFT_OUT, as_omissions
from ..record.entry import Entry, failed
from ..record.snapshot import Snapshot
from ..risk.result import Backtest
from ..runs.runner import Runner
from ..runs.spec import Spec
from ..runs.subject import Subject
from ..validation.verdict import DOUBTFUL_DAYS, HARMLESS_DAYS
from . import freshness
from .attribution import result_of
from .funds import FILE, source_of, usual_refit
from .measuring import Measurer
from .prices import require_daily
from .task import Again, Done, Previous, Task, needs_rates
from .untraded import unmatched_splits


def carry_out_all(tasks: list[Task]) -> list[Done | Again]:
    return [carry_out(task) for task in tasks]


def carry_out(task: Task) -> Done | Again:
    """No one fund can stop the others."""
    try:
        return _done(task)
    except Again as again:
        return again.with_traceback(None)
    except Exception as error:
        return Done(failed(task.fund.name, task.asked, reason_for(error)))


def reason_for(error: Exception) -> str:
    if isinstance(error, DataError):
        return str(error)
    return f"The run broke on this fund ({error!r}). Please report it."


def _done(task: Task) -> Done:
    book = build(task.recipe, needs_rates)
    require_daily(book.pnl)
    if (close := book.pnl.returns.index[-1]) != task.close:
        raise Again(close)
    if task.fund.refit_every is None and not task.recorded:
        task = task._replace(spec=replace(task.spec, refit_every=usual_refit(len(book.pnl.returns))))
    if task.recorded:
        entry, held = task.recorded
    elif task.only_cash:
        entry, held = _in_cash(task, book), _as_recorded(task.spec, book, pd.Series())
    else:
        run = _backtest(task.spec, book)
        entry, held = _entry(task, book, run), _as_recorded(task.spec, book, _parts(book, run))
    if task.previous:
        result = result_of(task, entry, held, book, lambda own: _parts(own, _backtest(task.spec, own)))
        entry = replace(entry, result=result)
        if task.resumed is not None and not task.recorded:
            held = _before_splits(held, task.previous, book)
    return Done(entry, held)


def _before_splits(held: Snapshot, previous: Previous, book: Portfolio) -> Snapshot:
    """On a past day the split may be still to come. The prices keep their old scale until it has."""
    ratios = unmatched_splits(source_of(previous.spec).positions, previous.snapshot, book)
    return held._replace(
        prices={name: own * ratios.get(name, 1.0) for name, own in held.prices.items()}
    )


def _backtest(spec: Spec, book: Portfolio) -> Backtest:
    """On one core, since a worker's neighbours use the others."""
    return Runner(spec, Subject(book.pnl, book), jobs=1).backtest()


def _parts(book: Portfolio, run: Backtest) -> pd.Series:
    """Each position's part of the VaR, as a positive loss."""
    return -contributions.contributions(book, contributions.whole(book, run, LEVEL, None))["quantile"]


def _entry(task: Task, book: Portfolio, run: Backtest) -> Entry:
    measurer = Measurer(task, book, run)
    limits = measurer.utilisations()
    on_days = [note for note in run.warnings if note.code in (DOUBTFUL_DAYS, HARMLESS_DAYS)]
    on_forecast = [_with_remedy(note, task) for note in on_days]
    on_forecast += [note for note in run.next_warnings if note not in on_days]
    weighed = {day for note in on_days for day in note.days}
    if not run.fits["converged"].iloc[-1]:
        on_forecast += [note for note in run.warnings if note.code == "failed-fits"]
    notes = (
        *freshness.notes(task, book),
        *task.notes,
        *measurer.notes,
        *(
            _on_book(note, task)
            for note in book.warnings
            if not (note.days and weighed >= {*note.days})
        ),
        *(
            Note(note.code, note, CAVEAT, positions=note.positions)
            for note in book.notes
            if note.code == LEFT_OUT
        ),
        *on_forecast,
    )
    return Entry(
        task.fund.name,
        task.close,
        task.asked,
        {at: (-float(run.next_quantiles[at]), -float(run.next_shortfalls[at])) for at in LEVELS},
        book.base,
        measurer.value,
        book.coverage,
        limits,
        own_notes=tuple(dict.fromkeys(notes)),
        late=freshness.is_late(task, book),
    )


def _with_remedy(note: Note, task: Task) -> Note:
    """A move that may be real makes the run incomplete only on its own day, when nobody has seen it."""
    is_new = any(own.last == task.close for own in as_omissions(note.days))
    days = json.dumps([*task.spec.without, *note.days], ensure_ascii=False)
    text = f"{note} If the prices are wrong there, write without = {days} in {FILE}."
    return Note(
        note.code,
        text,
        FAULT if is_new and note.code == DOUBTFUL_DAYS else note.weight,
        (),
        note.positions,
    )


def _on_book(note: Note, task: Task) -> Note:
    """Quantities in several currencies add up to no figure that a limit could be held against."""
    if note.code != "mixed-currencies":
        return note
    weight = FAULT if task.recipe.positions.measure == "quantity" else DOUBT
    return Note(note.code, f"{note} For a fund, that is “base” in {FILE}.", weight, (), note.positions)


def _in_cash(task: Task, last_book: Portfolio) -> Entry:
    """Nothing is at risk, so no limit is used, whatever its maximum."""
    note = Note("only-cash", "The sheet has only cash, so the VaR is zero.", DOUBT)
    return Entry(
        task.fund.name,
        task.close,
        task.asked,
        dict.fromkeys(LEVELS, (0.0, 0.0)),
        last_book.base,
        task.fund.value,
        1.0,
        tuple(
            Utilisation(limit.measure, limit.level, limit.horizon, 0.0, None)
            for limit in task.fund.limits
        ),
        own_notes=(note, *task.notes, *freshness.notes(task, last_book)),
        late=freshness.is_late(task, last_book),
    )


def _as_recorded(spec: Spec, book: Portfolio, parts: pd.Series) -> Snapshot:
    """Of the positions that have ``parts`` of the VaR."""
    assert book.exposures is not None and book.history is not None
    close, history, table = book.pnl.returns.index[-1], book.history, book.exposures.table
    if (unknown := table["slope"].isna()).any():
        raise DataError(
            f"The record keeps only linear positions, and {names(table.index[unknown])} is none."
        )
    return Snapshot(
        spec.to_json(),
        table.loc[parts.index].assign(component_var=parts),
        {name: day_label(asset.levels.index[-1]) for name, asset in history.assets.items()},
        {
            code: day_label(rates.loc[:close].last_valid_index())
            for code, rates in history.rates.items()
        },
        {name: float(asset.levels.iloc[-1]) for name, asset in history.assets.items() if asset.priced},
    )
