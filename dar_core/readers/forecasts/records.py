"""From the columns of one outcome to a `Forecasts` for each model, with how it was read."""

from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import CAVEAT, DOUBT, Note
from ...basics.phrases import count, level_name, listed, quoted
from ...basics.units import AMOUNTS
from ...market.returns import ReturnData, from_values
from ...validation.basel import main_level
from ...validation.forecasts import Forecasts
from ..series.kinds import has_percent_signs
from . import conventions, outcomes, spans
from .headers import states_span
from .layout import Layout, ModelColumns
from .outcomes import Form
from .rows import COMMENT, Rows


class DeskRecord(NamedTuple):
    """One model's forecasts, and every outcome in the file, with those before its first forecast.

    ``data.reading`` and ``data.notes`` say how both were read. ``outcome`` is that column's header.
    """

    data: ReturnData
    forecasts: Forecasts
    outcome: str


class Answers(NamedTuple):
    """What the user said of the outcome. None is worked out."""

    losses: bool | None
    kind: str | None
    unit: str | None


class _Tables(NamedTuple):
    """One model's VaR and ES, with a column for each level."""

    var: pd.DataFrame
    es: pd.DataFrame
    reading: str
    notes: list[Note]


class Desk:
    """One outcome column on the rows of one ``owner``, with the VaR columns of ``levels``."""

    def __init__(
        self,
        rows: Rows,
        owner: str,
        layout: Layout,
        header: str,
        levels: dict[str, float],
        answers: Answers,
    ) -> None:
        self._rows, self._owner, self._layout, self._header = rows, owner, layout, header
        self._notes = list(rows.notes)
        self._models = layout.models(levels, self._notes)
        tails = [name for model in self._models.values() for name in model.es.values()]
        self._other = layout.other_pnl(header)
        pnls = [header, *filter(None, [self._other])]
        self.used = [*pnls, *levels, *tails]
        values = rows.by_day(rows.groups[owner], self.used, self._notes)
        self._comments = values.pop(COMMENT)
        if not layout.is_ours:
            days = conventions.without_days_to_come(values[self.used], pnls, self._notes).index
            values = values.loc[days]
        self._values = values
        self._form = self._form_of(levels, answers)
        self._span = self._span_of(list(levels))
        if self._span.step > 1:
            self._notes.append(spans.overlap_note(self._span, len(values)))
            complete = values[header].notna() & values[list(levels)].notna().any(axis=1)
            self._values = spans.separate_rows(values, complete, self._span)
        self._outcomes = self._form.outcomes(self._values[header])

    @property
    def guessed_unit(self) -> tuple[str, str | None]:
        """The outcome's name, and the unit of its returns unless its header or its cells give that."""
        column, cells = self._rows.columns[self._header], self._rows.cells[self._header]
        is_given = column.meaning.percent or has_percent_signs(cells)
        return f"{self._owner} {self._header}".strip(), None if is_given else self._form.unit

    def records(self, unused: list[str], **about: Any) -> list[DeskRecord]:
        """``about`` has the descriptive fields of the outcomes' `ReturnData`."""
        form, written = self._form, self._values[self._header].dropna()
        base = from_values(
            0.0 - written if form.losses else written, form.kind, form.unit, [], reading="", **about
        )
        base = replace(base, returns=self._outcomes.dropna().rename("return"), span=self._span.days)
        made = {model: self._tables(columns) for model, columns in self._models.items()}
        shared = [*self._notes, *self._flag_notes([tables.var for tables in made.values()])]
        testable = self._testable(made, shared)
        if unused and not self._layout.is_ours:
            text = f"Not used: {listed([quoted(name) for name in unused], 12)}."
            shared.append(Note("columns-not-used", text))
        where = f" for {quoted(self._owner)}" if self._owner else ""
        opening = f"The outcome is column {quoted(self._header)}{where}: {form.description}."
        records = []
        for model, forecasts in testable.items():
            tables = made[model]
            edges = conventions.edge_notes(self._outcomes, forecasts.outcomes.index)
            beside = self._beside(model, tables, edges)
            if beside is not None:
                edges.append(_both_counts(forecasts, beside))
            notes = tuple(dict.fromkeys((*shared, *tables.notes, *edges)))
            reading = f"{opening} {tables.reading} {self._rows.order}"
            data = replace(base, reading=reading, _notes=notes)
            forecasts = replace(
                forecasts,
                beside=beside,
                data_notes=data.notes,
                warnings=(*(note for note in notes if note.serious), *forecasts.warnings),
                reading=" ".join([reading, *(note for note in notes if not note.serious)]),
            )
            records.append(DeskRecord(data, forecasts, self._header))
        return records

    def _testable(self, made: dict[str, _Tables], notes: list[Note]) -> dict[str, Forecasts]:
        """A column that cannot be tested, such as the same VaR in another unit, stops no other."""
        testable, refusals = {}, []
        for model, tables in made.items():
            try:
                testable[model] = self._forecasts(model, tables, self._header)
            except DataError as error:
                columns = listed([quoted(column) for column in self._models[model].var.values()])
                refusals.append(f"{columns} cannot be tested on {quoted(self._header)}. {error}")
        if not testable:
            raise DataError(refusals[0])
        notes += [Note("not-testable", text, DOUBT) for text in refusals]
        return testable

    def _beside(self, model: str, tables: _Tables, notes: list[Note]) -> Forecasts | None:
        if self._other is None:
            return None
        try:
            return self._forecasts(model, tables, self._other)
        except DataError as error:
            text = f"The supervisors' counts leave out {quoted(self._other)}. {error}"
            notes.append(Note("other-pnl-not-testable", text, DOUBT))
            return None

    def _span_of(self, var: list[str]) -> spans.Span:
        if self._layout.is_ours:
            return spans.Span(self._horizon())
        if self._form.kind in ("prices", "levels"):  # Their changes run from one row to the next.
            return spans.Span()
        own = max(self._layout.headings[self._header].days, self._horizon())
        stated = own if own > 1 else min(map(self._stated_days, var))
        return spans.span_of(self._values[self._header], stated, own > 1)

    def _stated_days(self, header: str) -> int:
        days = self._layout.headings[header].days
        return days if days > 1 or states_span(header) else max(self._horizon(), self._layout.days)

    def _form_of(self, levels: dict[str, float], answers: Answers) -> Form:
        losses, kind, unit = answers
        header, written = self._header, self._values[self._header]
        if self._layout.is_ours and not (kind or unit):
            own = Form("log", "decimal") if header == "return" else Form("pnl", None)
            return own._replace(losses=bool(losses))
        first, cells = next(iter(levels)), self._rows.cells
        if not (kind or unit or losses):
            in_percent = any("%" in cell for cell in cells[first][-50:])
            kind = outcomes.kind_of_prices(written, self._values[first], levels[first], in_percent)
            if kind is None and in_percent and written.abs().median() < 10:
                kind = "log" if self._rows.columns[header].meaning.log else "simple"
        column = self._rows.columns[header]
        kind, unit = outcomes.kind_and_unit(written, column, cells[header], kind, unit, self._notes)
        if kind in ("prices", "levels"):
            if losses:
                raise DataError(f"{quoted(header)} holds {kind}, not losses. Leave the sign unchosen.")
        elif losses is None:
            var, flags = self._values[list(levels)], self._values[self._layout.flags]
            losses = outcomes.are_losses(written, var, flags, self._notes)
        return Form(kind, unit, bool(losses))

    def _tables(self, columns: ModelColumns) -> _Tables:
        notes: list[Note] = []
        tables, ways = [], {}
        for what, headers in zip(("VaR", "ES"), columns, strict=True):
            table = {}
            for level, header in sorted(headers.items()):
                table[level], way = self._forecast_column(header, level, notes)
                ways[f"{quoted(header)} is the {level_name(level)} {what}"] = way
            tables.append(pd.DataFrame(table))
        if len(ways) > 1 and len(set(ways.values())) == 1:
            reading = f"{listed(list(ways), 50)}, each {way}."
        else:
            reading = "; ".join(f"{part}, {way}" for part, way in ways.items()) + "."
        return _Tables(tables[0], tables[1], reading, notes)

    def _forecast_column(self, header: str, level: float, notes: list[Note]) -> tuple[pd.Series, str]:
        """A VaR or ES in the outcomes' unit and negative for a loss, and how the file has it."""
        values, form = self._values[header], self._form
        usual, units = 100.0 if form.unit == "percent" else 1.0, ""
        if self._layout.is_ours:
            return values / usual, "with a loss negative"
        if form.kind not in AMOUNTS:
            ratio = conventions.size_ratio(self._outcomes, values, level)
            divisor = conventions.divisor_for(ratio, usual)
            values, units = values / divisor, "in percent " if divisor > 1 else "in decimals "
            if divisor != usual and form.kind != "prices":
                text = f"By its size, {quoted(header)} was read {units}although the outcome is not."
                notes.append(Note("unit-assumed", text, DOUBT))
        notes += spans.mismatch_notes(
            self._outcomes, values, level, self._stated_days(header), self._span
        )
        values, positive = conventions.as_quantiles(values, self._outcomes, notes)
        return values, f"{units}with a loss {'positive' if positive else 'negative'}"

    def _horizon(self) -> int:
        """What a column headed "horizon" says, if it says one thing."""
        for name, values in self._values.items():
            if str(name).lower() == "horizon" and values.nunique() == 1 and 1 <= values.max() < 1e4:
                return int(values.max())
        return 1

    def _flag_notes(self, tables: list[pd.DataFrame]) -> list[Note]:
        """Flags are checked only where the VaR that they count may be among those read."""
        layout, levels = self._layout, {level for table in tables for level in table}
        if not set(layout.var_columns(self._header)) <= set(self.used):
            return []
        marks = [
            name
            for name in layout.flags
            if layout.headings[name].role == "flag" and layout.headings[name].level in (None, *levels)
        ]
        var = pd.concat(tables, axis=1, ignore_index=True)
        gaps = var.sub(self._outcomes, axis=0)
        return conventions.flag_notes((gaps > 0).astype(float).where(gaps.notna()), self._values[marks])

    def _forecasts(self, model: str, tables: _Tables, outcome: str) -> Forecasts:
        ours = self._layout.is_ours
        volatility = self._values.get("volatility") if ours else None
        return Forecasts(
            self._form.outcomes(self._values[outcome]),
            tables.var,
            tables.es if tables.es.shape[1] else None,
            " ".join(filter(None, [self._owner, model])) or "Desk",
            volatility=None
            if volatility is None or volatility[self._outcomes.notna()].isna().any()
            else volatility,
            kind=self._form.kind,
            horizon=self._span.days,
            outcome_name=outcome,
            comments=self._comments[self._comments != ""].to_dict(),
        )


def _both_counts(own: Forecasts, beside: Forecasts) -> Note:
    level, days = main_level(own.levels), own.outcomes.index.union(beside.outcomes.index)
    first, second = (
        f"{count(int(one.hits(level).sum()), 'exception')} on {quoted(one.outcome_name)}"
        + ("" if one.outcomes.index.equals(days) else f" (on its {len(one.hits(level)):,} days)")
        if level in one.levels
        else f"no day beside {quoted(one.outcome_name)}"
        for one in (own, beside)
    )
    text = (
        f"Over the whole file, the {level_name(level)} VaR has {first} and {second}. The tests are of "
        "the first, and FRTB takes the greater count."
    )
    return Note("two-outcomes", text, CAVEAT)
