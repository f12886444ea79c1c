"""From a book on the page to a fund's table in funds.toml, and its files."""

import io
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath, PurePosixPath
from typing import Any, NamedTuple

import dar_core as dc
from dar_core.basics.figures import amount
from dar_core.basics.notes import FAULT
from dar_core.basics.phrases import quoted
from dar_core.monitoring.config import free_path
from dar_core.monitoring.funds import DATE, FILE, Fund, Sheet

from ...output.positions_file import positions_csv

_SAVED = "saved"  # The folder of the files that this page wrote, and so may write again.
_READING = ("sheet", "decimal", "dayfirst", "kind", "unit")

Files = dict[str, str | bytes]


class Draft(NamedTuple):
    """The page's book, and the contents of its ``uploads`` by the paths that the ``source`` has."""

    source: dc.FromPositions
    uploads: Mapping[str, bytes]

    def new_fund(self, space: dc.Workspace, name: str) -> tuple[dict[str, Any], Files]:
        """Its table, without limits, and its files."""
        source, path = self.source, free_path(space.folder, f"{_SAVED}/positions", name, ".csv")
        files: Files = {path: self._sheet()}
        table: dict[str, Any] = {"positions": path, "prices": source.prices, "base": self._base}
        table |= {"value": source.value, "fill_history": source.fill_history}
        for key, file in self._files().items():
            path = free_path(space.folder, f"{_SAVED}/{key}", name, _suffix(file.path))
            reading = {option: getattr(file, option) for option in _READING}
            is_plain = all(answer is None for answer in reading.values())
            table[key] = path if is_plain else {"path": path, **reading}
            files[path] = self.uploads[file.path]
        return table, files

    def replacements(self, space: dc.Workspace, fund: Fund) -> dict[str, Files]:
        """The files that this book can replace, by their keys in the fund's table."""
        taken = f"There is a fund {quoted(fund.name)} already"
        if not _is_ours(fund.positions, space) or fund.positions.reading:
            where = quoted(fund.positions.path[-80:])
            raise dc.DataError(f"{taken}, whose positions are kept in {where}. Choose another name.")
        held_in = fund.base
        if self._base not in (None, held_in):
            its = f"in {held_in}" if held_in else "with no base currency"
            raise dc.DataError(
                f"{taken}, {its}. Choose another name, or make the book's base the same."
            )
        if self.source.value not in (None, fund.value):
            raise dc.DataError(
                f"{taken}, whose value is {amount(fund.value) if fund.value else 'not given'}. To "
                f"replace its positions with weights, the value here and in {FILE} must be the same."
            )
        found: dict[str, Files] = {"positions": {fund.positions.path: self._sheet()}}
        for key, file in self._files().items():
            own = getattr(fund, key)
            if _is_ours(own, space) and own == replace(file, path=own.path):
                found[key] = {own.path: self.uploads[file.path]}
        return found

    @property
    def _base(self) -> str | None:
        return self.source.base or self.source.positions.base

    def _files(self) -> dict[str, dc.FromFile]:
        named = {"prices": self.source.prices, "rates": self.source.rates}
        return {key: file for key, file in named.items() if isinstance(file, dc.FromFile)}

    def _sheet(self) -> str:
        """A fault that the sheet would not show again would make an incomplete fund look whole."""
        positions = self.source.positions
        text = positions_csv(positions)
        kept = {note.code for note in dc.read_positions(io.BytesIO(text.encode())).remarks}
        for note in positions.remarks:
            if note.weight == FAULT and note.code not in kept:
                raise dc.DataError(f"The book is not whole, so it was not saved. {note}")
        return text


def _is_ours(file: object, space: dc.Workspace) -> bool:
    """Whether this page wrote it, and no other fund has come to use it."""
    if not isinstance(file, Sheet | dc.FromFile) or DATE in file.path:
        return False
    parts = PurePosixPath(file.path).parts
    used = [
        getattr(own, "path", None)
        for fund in space.funds.values()
        for own in (fund.positions, fund.prices, fund.rates, fund.benchmark)
    ]
    return parts[0] == _SAVED and ".." not in parts and used.count(file.path) == 1


def _suffix(name: str) -> str:
    suffix = PurePath(name).suffix.lower()
    return suffix if re.fullmatch(r"\.[a-z0-9]{1,8}", suffix) else ".csv"
