"""Turn a long table, with a row for each day and level or measure, into one with a row for each day."""

from dataclasses import replace

from ...basics.phrases import level_name
from ..cells.vocabulary import meaning
from ..grid.table import DATE, NUMBER, TEXT, Column, Table
from .headers import level_in_cell, names_level, read_heading

_MOST_LABELS = 40


def widened(table: Table) -> Table:
    """The table itself, unless one of its columns tells the levels or the measures of a day apart."""
    for key in table.holding(TEXT, NUMBER)[:20] if table.holding(DATE) else []:
        if (labels := _labels(table, key)) and (wide := _spread(table, key, labels)):
            return wide
    return table


def _labels(table: Table, key: Column) -> dict[str, str]:
    """What each cell of a column of levels, or of measures such as "VaR 99", adds to a header."""
    of_levels = names_level(key.name)
    if not of_levels and (key.holds != TEXT or len(table.holding(NUMBER)) > 1):
        return {}
    cells = list(dict.fromkeys(table.cells(key)))
    if not 1 < len(cells) <= _MOST_LABELS:
        return {}
    if not of_levels:
        return {c: c for c in cells} if any(read_heading(c).role == "var" for c in cells) else {}
    levels = {cell: level for cell in cells if (level := level_in_cell(cell, key.name))}
    return {c: level_name(level) for c, level in levels.items()} if len(levels) == len(cells) else {}


def _spread(table: Table, key: Column, labels: dict[str, str]) -> Table | None:
    """None where two rows would fall on one cell."""
    figures = [column for column in table.holding(NUMBER) if column != key]
    fixed = [c for c in table.holding(DATE, TEXT) if c != key and read_heading(c.name).role != "flag"]
    days: dict[tuple[str, ...], dict[str, int]] = {}
    names = zip(*map(table.cells, fixed), strict=True)
    for number, (day, cell) in enumerate(zip(names, table.cells(key), strict=True)):
        if days.setdefault(day, {}).setdefault(labels[cell], number) != number:
            return None
    columns = {column: [day[i] for day in days] for i, column in enumerate(fixed)}
    for column in figures:
        cells = table.cells(column)
        same = all(len({cells[i] for i in rows.values()}) == 1 for rows in days.values())
        if same and len(figures) > 1 and read_heading(column.name).role not in ("var", "es"):
            columns[column] = [cells[min(rows.values())] for rows in days.values()]
            continue
        for label in dict.fromkeys(labels.values()):
            name = f"{column.name} {label}" if len(figures) > 1 else label
            spread = replace(column, name=name, meaning=meaning(name))
            columns[spread] = [cells[rows[label]] if label in rows else "" for rows in days.values()]
    return replace(
        table,
        columns=[replace(column, place=place) for place, column in enumerate(columns)],
        rows=[list(row) for row in zip(*columns.values(), strict=True)],
        lines=[table.lines[min(rows.values())] for rows in days.values()],
    )
