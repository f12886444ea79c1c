"""Add a fund to funds.toml, with its files. What people have written there stays as it is."""

from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import Any

import tomlkit

from ...basics.errors import DataError
from ...basics.phrases import as_file_name, quoted
from ...runtime.atomic import write_together
from . import settings
from .funds import FILE


def add_fund(
    folder: Path, name: str, table: Mapping[str, Any], files: Mapping[str, str | bytes]
) -> None:
    """``files`` are contents by their paths. Nothing is written unless the fund is sound and new."""
    text = settings.text_of(folder)
    if name.casefold() in map(str.casefold, settings.funds_in(text)):
        raise DataError(f"There is a fund {quoted(name)} already. Choose another name.")
    document = tomlkit.parse(text)
    funds = document.setdefault("funds", tomlkit.table(is_super_table=True))
    funds[name] = {key: _inline(value) for key, value in table.items() if value is not None}
    settings.funds_in(text := tomlkit.dumps(document))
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
