"""Find the tables in JSON or JSON Lines: records, rows or columns, at the top or under keys."""

import json
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

from ...basics.errors import DataError
from ..cells.date_forms import date_parts
from ..cells.vocabulary import meaning
from . import limits
from .field_names import header_rows
from .grid import Grid
from .sheets import Sheet, chosen_grid

_DEPTH = 8
_SPACE = re.compile(r"\s*")
_HEADER_KEYS = ("columns", "column_names", "fields", "header", "headers")
_UNNAMED = "column 2"
Rows = Iterable[list[str]]


def read_table(text: str, sheet: str | None) -> Grid:
    # An empty list takes two bytes in the file, and thirty times that in memory.
    limits.check_cells(8 * (text.count("[") + text.count("{")))
    sheets: dict[str, Sheet] = {}
    for path, rows in islice(_tables(_parsed(text), ()), limits.MAX_COLUMNS):
        name = ".".join(path)[-200:]
        sheets[f"{name} ({len(sheets) + 1})" if name in sheets else name] = rows
    if not sheets:
        raise DataError(
            "The JSON holds no table. Give a list of records, each with a date and a price or return."
        )
    grid = chosen_grid(sheets, sheet if len(sheets) > 1 else None, "JSON")
    return grid if len(sheets) > 1 else grid._replace(sheet="", sheets=())


def _parsed(text: str) -> Any:
    """Numbers stay as they are written. Several documents, as in JSON Lines, make a list."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
    text, documents, end = text.strip(), [], 0
    while end < len(text):
        document, end = decoder.raw_decode(text, end)
        documents.append(document)
        limits.check_rows(len(documents) - limits.SPARE_ROWS)
        if space := _SPACE.match(text, end):
            end = space.end()
    return documents[0] if len(documents) == 1 else documents


def _tables(node: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Sheet]]:
    if not node or _is_cell(node) or len(path) > _DEPTH:
        return
    limits.check_rows(len(node) - limits.SPARE_ROWS)
    if rows := (_list_table if isinstance(node, list) else _dict_table)(node, path):
        yield path, rows
    elif isinstance(node, dict):
        for key, child in node.items():
            yield from _tables(child, (*path, key))
    else:
        for number, child in enumerate(node, start=1):
            ids = child.items() if isinstance(child, dict) else ()
            names = (v for k, v in ids if isinstance(v, str) and meaning(k).role == "id")
            yield from _tables(child, (*path, next(names, str(number))))


def _list_table(items: list[Any], path: tuple[str, ...]) -> Sheet | None:
    key = _name(path)
    if _is_column(items):
        return partial(_rows, [key], [[item] for item in items])
    if _is_rows(items):
        named = key and len(items[0]) == 2 and date_parts(_text(items[0][0])) is None
        return partial(_rows, ["", key] if named and meaning(key).role else [], items)
    if all(item is None or isinstance(item, dict) for item in items) and not any(
        _holds_series(item) for item in items[:5]
    ):
        return partial(_records, items)
    return None


def _dict_table(node: dict[str, Any], path: tuple[str, ...]) -> Sheet | None:
    values = list(node.values())
    if "index" in node and _is_column(node.get("data")):  # A pandas Series, split.
        node = {"index": node["index"], "columns": [node.get("name") or _UNNAMED], "data": node["data"]}
        return partial(_split, node, node["columns"], [[item] for item in node["data"]])
    headers = [node[key] for key in _HEADER_KEYS if isinstance(node.get(key), list)]
    bodies = [v for k, v in node.items() if k not in (*_HEADER_KEYS, "index") and _is_rows(v)]
    if headers and len(bodies) == 1:
        return partial(_split, node, headers[0], bodies[0])
    if _is_index(node) and not any(map(_holds_series, values[:5])):
        if all(map(_is_cell, values)):
            return partial(_by_key, {_name(path) or _UNNAMED: node})
        if all(value is None or isinstance(value, dict) for value in values):
            return partial(_records, values, list(node))
    keyed = {k: v for k, v in node.items() if isinstance(v, dict) and _is_index(v)}
    if keyed and all(_is_cell(cell) for column in keyed.values() for cell in column.values()):
        return partial(_by_key, keyed)
    own = [len(value) for value in values if _is_column(value)]
    if own and max(own) >= 10 and not any(_holds_records(value) for value in values):
        return partial(_columns, [pair for pair in _lists(node, 0) if len(pair[1]) >= max(own) / 2])
    return None


def _name(path: tuple[str, ...]) -> str:
    """The key above some numbers. "prices" says what they are, but "values" or "data" does not."""
    return path[-1] if path and path[-1].lower() not in ("data", "value", "values") else ""


def _is_cell(node: Any) -> bool:
    return not isinstance(node, list | dict)


def _is_column(node: Any) -> bool:
    return isinstance(node, list) and bool(node) and all(map(_is_cell, node))


def _is_rows(node: Any) -> bool:
    return isinstance(node, list) and len(node) > 1 and all(map(_is_column, node))


def _is_index(node: dict[str, Any]) -> bool:
    """Whether the keys are dates or numbers, which name rows."""
    keys = list(islice(node, 20))
    fits = sum(key.removeprefix("-").isdecimal() or bool(date_parts(key)) for key in keys)
    return len(keys) > 1 and fits >= 0.9 * len(keys)


def _holds_records(node: Any) -> bool:
    return isinstance(node, list) and len(node) >= 10 and not _is_cell(node[0])


def _holds_series(node: Any, depth: int = 0) -> bool:
    """Whether something is too long to be a part of one record."""
    if _is_cell(node) or depth > _DEPTH:
        return False
    if len(node) >= 20 and (isinstance(node, list) or _is_index(node)):
        return True
    children = node.values() if isinstance(node, dict) else node
    return any(_holds_series(child, depth + 1) for child in children)


def _lists(node: dict[str, Any], depth: int) -> Iterator[tuple[str, list[Any]]]:
    """Every list of cells, by its key. Yahoo keeps the prices two levels below their times."""
    for key, value in node.items():
        inner = value[0] if isinstance(value, list) and len(value) == 1 else value
        if _is_column(value):
            yield key, value
        elif isinstance(inner, dict) and depth < _DEPTH and key != "meta":
            yield from _lists(inner, depth + 1)


def _columns(columns: list[tuple[str, list[Any]]]) -> Rows:
    names, lists = zip(*columns, strict=True)
    if len(set(map(len, lists))) > 1:
        raise DataError("The JSON's lists differ in length, so they make no rows. Export it again.")
    return _rows(list(names), list(zip(*lists, strict=True)))


def _split(node: dict[str, Any], header: list[Any], rows: list[list[Any]]) -> Rows:
    names = [
        _text(name.get("name"))
        if isinstance(name, dict)
        else _text(name)
        if _is_cell(name)
        else str(name)
        for name in header
    ]
    if not isinstance(index := node.get("index"), list):
        return _rows(names, rows)
    keys = [key if isinstance(key, list) else [key] for key in index]
    leading = [_index_name(_text(key)) for key in keys[0]]
    return _rows(leading + names, [key + row for key, row in zip(keys, rows, strict=True)])


def _by_key(columns: dict[str, dict[str, Any]]) -> Rows:
    keys = _in_order(list(dict.fromkeys(chain.from_iterable(columns.values()))))
    limits.check_shape(len(keys), len(columns))
    rows = [[key, *(column.get(key) for column in columns.values())] for key in keys]
    return _rows([_index_name(keys[0]), *columns], rows)


def _records(records: list[Any], keys: list[str] | None = None) -> Iterator[list[str]]:
    flat = [_flat(record or {}) for record in records]
    names = list(dict.fromkeys(chain.from_iterable(flat)))
    limits.check_shape(len(flat), len(names))
    yield from header_rows(names if keys is None else [_index_name(keys[0]), *names])
    if keys is None:
        yield from ([_text(record.get(name)) for name in names] for record in flat)
    else:
        by_key = dict(zip(keys, flat, strict=True))
        yield from ([key, *(_text(by_key[key].get(n)) for n in names)] for key in _in_order(keys))


def _flat(record: dict[str, Any], depth: int = 0) -> dict[str, Any]:
    """A record in which {"mid": {"close": 1}} has become {"mid close": 1}."""
    if dict not in map(type, record.values()):
        return record
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict) and depth < _DEPTH:
            flat |= {f"{key[:200]} {name}": cell for name, cell in _flat(value, depth + 1).items()}
        else:
            flat[key] = value
    return flat


def _rows(names: list[str], rows: list[Any]) -> Rows:
    limits.check_columns(max(len(names), max(map(len, rows))))
    return chain(header_rows(names) if any(names) else [], ([_text(c) for c in row] for row in rows))


def _in_order(keys: list[str]) -> list[str]:
    """Row numbers that were sorted as text, 1, 10, 100, go back to their order."""
    as_text = all(map(str.isdecimal, keys)) and keys == sorted(keys)
    return sorted(keys, key=int) if as_text else keys


def _index_name(key: str) -> str:
    digits = key.removeprefix("-")
    return "Date" if date_parts(key) or (digits.isdecimal() and len(digits) >= 8) else ""


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    return str(cell) if isinstance(cell, bool) else ""
