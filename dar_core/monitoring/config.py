"""funds.toml: read it, check it, and add a fund to it.

A mistake is refused with its fund and its key. What people have written there stays as it is.
"""

import datetime
import difflib
import math
import tomllib
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import tomlkit

from ..basics.days import parse_day
from ..basics.errors import DataError, require_whole
from ..basics.levels import check_level
from ..basics.phrases import as_file_name, listed, quoted
from ..holdings.factors.currencies import base_code
from ..holdings.positions import MEASURES as SIZES
from ..holdings.stress.wording import scenario
from ..limits.measures import MEASURES, Limit
from ..market.omissions import as_omissions
from ..readers.cells.typed import typed_number
from ..readers.series.kinds import KINDS
from ..readers.series.units import UNITS
from ..risk.horizons import check_horizon
from ..risk.models import MODELS
from ..runs.sources import FromFile
from ..runtime.atomic import write_together
from .funds import FILE, Fund, Sheet

Readers = Mapping[str, Callable[[Any], Any]]
_FILE_ENDS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xml", ".json", ".parquet", ".html")
_LONGEST_NAME = 80


def text_of(folder: Path) -> str:
    """An empty text where there is no file yet."""
    try:
        return (folder / FILE).read_text(encoding="utf-8-sig")
    except FileNotFoundError:
        return ""
    except UnicodeError:
        raise DataError(f"{FILE} is not in UTF-8. Save it in that encoding.") from None
    except OSError as error:
        raise DataError(
            f"{FILE} cannot be opened: {error.strerror}. Name the folder that holds it."
        ) from None


def funds_in(text: str) -> dict[str, Fund]:
    try:
        content = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        hint = " Write a path with forward slashes." if "\\" in text else ""
        raise DataError(f"{FILE} cannot be read. {error}. Mend that line.{hint}") from None
    with _at(FILE):
        shared = _table(content, {"funds": _mapping, "holidays": _days})
    funds = {}
    for name, table in shared.get("funds", {}).items():
        with _at(f"{FILE}, fund {quoted(name)}"):
            fund = _fund(name, table)
        funds[name] = replace(fund, holidays=fund.holidays | shared.get("holidays", frozenset()))
    return funds


class _Mistake(DataError):
    def __init__(self, place: str, text: str) -> None:
        super().__init__(f"{place}: {text}")
        self.place, self.text = place, text


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except _Mistake as inner:
        raise _Mistake(f"{place}, {inner.place}", inner.text) from None
    except DataError as error:
        raise _Mistake(place, str(error)) from None


def _table(given: Any, readers: Readers, required: Collection[str] = ()) -> dict[str, Any]:
    found = {}
    for key, value in _mapping(given).items():
        if key not in readers:
            close = difflib.get_close_matches(key.lower(), readers, 1)
            way_out = f"The keys are {listed(list(readers), len(readers))}."
            way_out = f"Did you mean {quoted(close[0])}?" if close else way_out
            raise DataError(f"There is no key {quoted(key)}. {way_out}")
        with _at(f"key {quoted(key)}"):
            found[key] = readers[key](value)
    if lacking := [key for key in required if key not in found]:
        raise DataError(f"The key {quoted(lacking[0])} is missing. Add it.")
    return found


def _fund(name: str, table: Any) -> Fund:
    if not name.strip() or not name.isprintable() or len(name) > _LONGEST_NAME:
        raise DataError(f"Give the fund a name of 1 to {_LONGEST_NAME} printable characters.")
    readers: Readers = {
        "positions": _sheet,
        "prices": lambda given: given if given in ("yahoo", "sample") else _file(given, _OF_PRICES),
        "base": base_code,
        "value": _money,
        "benchmark": _benchmark,
        "limits": _limits,
        "rates": lambda given: _file(given, _NOTATION),
        "shocks": lambda given: tuple(map(_shock, _list(given))),
        "holidays": _days,
        "model": _among(*MODELS),
        "calibrate": _flag,
        "refit_every": _refit,
        "fill_history": _flag,
        "without": lambda given: tuple(map(str, as_omissions(_list(given)))),
    }
    fund = Fund(name, **_table(table, readers, ["positions"]))
    if fund.limits_on("relative_var") and fund.benchmark is None:
        raise DataError("A limit on “relative_var” needs the key “benchmark”. Add a ticker or a file.")
    if fund.shocks and not fund.limits_on("stress"):
        raise DataError("The key “shocks” is for a limit on “stress”. Add one to the limits.")
    return fund


def _limits(given: Any) -> tuple[Limit, ...]:
    found = []
    for number, table in enumerate(_list(given), 1):
        with _at(f"limit {number}"):
            found.append(_limit(table))
    return tuple(found)


def _limit(table: Any) -> Limit:
    measure = _mapping(table).get("measure")
    known = MEASURES.get(str(measure), MEASURES["var"])  # An unknown one is refused with its key.
    readers: dict[str, Callable[[Any], Any]] = {
        "measure": _among(*MEASURES),
        "max": _money_or_share if known.is_money else _ratio,
    }
    if known.has_level:
        readers |= {"level": check_level, "horizon": _horizon}
    found = _table(table, readers, ["measure", "max"])
    most, of_value = found.pop("max")
    return Limit(most=most, of_value=of_value, **found)


def _money_or_share(given: Any) -> tuple[float, bool]:
    if isinstance(given, str) and "%" in given:
        return _positive(typed_number(given, money=False, percent=True)) / 100, True
    return _money(given), False


def _ratio(given: Any) -> tuple[float, bool]:
    if isinstance(given, str) and "%" not in given:
        return _positive(typed_number(given, money=False)), False
    return _money_or_share(given)[0], False


def _money(given: Any) -> float:
    return _positive(typed_number(given) if isinstance(given, str) else given)


def _positive(given: Any) -> float:
    if isinstance(given, bool) or not isinstance(given, int | float) or not 0 < given < math.inf:
        raise DataError(f"Give a number above zero, not {quoted(given)}.")
    return float(given)


def _horizon(given: Any) -> int:
    check_horizon(given, from_mixture=False)
    return int(given)


def _refit(given: Any) -> int:
    require_whole("refit interval", given, 1)
    return int(given)


def _shock(given: Any) -> str:
    scenario(words := _text(given))
    return words


def _days(given: Any) -> frozenset[datetime.date]:
    return frozenset(parse_day(day).date() for day in _list(given))


def is_ticker(benchmark: Any) -> bool:
    """Otherwise it names a file."""
    is_text = isinstance(benchmark, str)
    return is_text and "/" not in benchmark and not benchmark.lower().endswith(_FILE_ENDS)


def _benchmark(given: Any) -> Sheet | str:
    return _text(given) if is_ticker(given) else _sheet(given)


def _sheet(given: Any) -> Sheet:
    found = _path_and_reading(given, _OF_POSITIONS)
    return Sheet(found.pop("path"), found)


def _file(given: Any, readers: Readers) -> FromFile:
    return FromFile(**_path_and_reading(given, readers))


def _path_and_reading(given: Any, readers: Readers) -> dict[str, Any]:
    """A path alone, or a table of it and the answers on how to read it."""
    if isinstance(given, Mapping):
        return _table(given, {"path": _text, **readers}, ["path"])
    return {"path": _text(given)}


def _among(*choices: str) -> Callable[[Any], Any]:
    def read(given: Any) -> Any:
        if given not in choices:
            offered = listed([quoted(choice) for choice in choices], len(choices), "or")
            raise DataError(f"Give {offered}, not {quoted(given)}.")
        return given

    return read


def _text(given: Any) -> str:
    if not isinstance(given, str) or not given.strip():
        raise DataError(f"Give a text in quotes, not {quoted(given)}.")
    return given.strip()


def _flag(given: Any) -> bool:
    if not isinstance(given, bool):
        raise DataError(f"Give true or false, without quotes, not {quoted(given)}.")
    return given


def _list(given: Any) -> list[Any]:
    if not isinstance(given, list):
        raise DataError(f"Give a list in square brackets, not {quoted(given)}.")
    return given


def _mapping(given: Any) -> Mapping[str, Any]:
    if not isinstance(given, Mapping):
        raise DataError(f"Give a table of keys and values, not {quoted(given)}.")
    return given


_NOTATION: Readers = {"sheet": _text, "decimal": _among(".", ","), "dayfirst": _flag}
_OF_PRICES: Readers = {**_NOTATION, "kind": _among(*KINDS), "unit": _among(*UNITS)}
_OF_POSITIONS: Readers = {
    **dict.fromkeys(["sheet", "fund", "size_column", "shorts"], _text),
    "measure": _among(*SIZES),
    "decimal": _among(".", ","),
}


def add_fund(
    folder: Path, name: str, table: Mapping[str, Any], files: Mapping[str, str | bytes]
) -> None:
    """``files`` are contents by their paths. Nothing is written unless the fund is sound and new."""
    text = text_of(folder)
    if name.casefold() in map(str.casefold, funds_in(text)):
        raise DataError(f"There is a fund {quoted(name)} already. Choose another name.")
    document = tomlkit.parse(text)
    funds = document.setdefault("funds", tomlkit.table(is_super_table=True))
    funds[name] = {key: _inline(value) for key, value in table.items() if value is not None}
    funds_in(text := tomlkit.dumps(document))
    if taken := [path for path in files if (folder / path).exists()]:
        raise DataError(f"The workspace has a file {quoted(taken[0])} already. Choose another name.")
    write_together({**{folder / path: content for path, content in files.items()}, folder / FILE: text})


def free_path(folder: Path, place: str, name: str, suffix: str) -> str:
    """A path in the workspace, named after a fund, that no file has."""
    stem = as_file_name(name.lower().replace("_", " "))[:40] or "fund"
    paths = (f"{place}/{stem}{f'-{number}' if number > 1 else ''}{suffix}" for number in count(1))
    return next(path for path in paths if not (folder / path).exists())


def _inline(value: Any) -> Any:
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update({key: item for key, item in value.items() if item is not None})
        return table
    if isinstance(value, list | tuple):
        items = tomlkit.array()
        items.extend(map(_inline, value))
        return items.multiline(len(value) > 1)
    return value
