"""The output folder: each series' files, the summary, and what lets a killed run resume."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from dar_core import DataError
from dar_core.basics.phrases import quoted
from dar_core.runtime.atomic import remove_drafts, write_atomically, write_together

from ..output.csv_files import file_stem
from ..output.json_files import as_json
from .summary import summary_csv
from .task import FORECASTS, REPORT, TABLES, Outcome

RESULTS, SUMMARY, RANKING = "results.json", "summary.csv", "ranking.csv"


class Folder:
    """A series' results are written last, with the key of its run and its other files' digests."""

    def __init__(self, path: Path, inputs: Iterable[str] = ()) -> None:
        if path.exists() and not path.is_dir():
            raise DataError(f"{quoted(path)} is a file. Give --out a folder.")
        for file in map(Path, inputs):
            if file.resolve() == path.resolve():
                raise DataError(
                    f"A second run would read the results in {quoted(path)}. Give --out another folder."
                )
            ours = file.name in (SUMMARY, RANKING) or file.name.endswith(
                tuple(f"-{end}" for end in (FORECASTS, RESULTS, *TABLES))
            )
            if ours and file.resolve().parent == path.resolve():
                raise DataError(
                    f"The run could overwrite its input {quoted(file.name)}. Give --out another folder."
                )
        path.mkdir(parents=True, exist_ok=True)
        self.path = path
        self._stems: set[str] = set()

    def stem(self, name: str) -> str:
        """The start of a series' file names, unlike any given before even where case is ignored."""
        stem = base = file_stem(name)
        copy = 1
        while stem.casefold() in self._stems:
            stem = f"{base}-{(copy := copy + 1)}"
        self._stems.add(stem.casefold())
        return stem

    def begin(self) -> None:
        """A folder has a summary only when its last run finished."""
        (self.path / SUMMARY).unlink(missing_ok=True)
        remove_drafts(self.path)

    def finished(self, stem: str, key: str, report: bool) -> dict[str, Any] | None:
        """The results of this very run, if they and their files are there and unchanged."""
        try:
            results = json.loads(self._file(stem, RESULTS).read_bytes())
            run = results.pop("run")
            ends = [FORECASTS, REPORT, *TABLES] if report else [FORECASTS]
            found = {end: _digest(self._file(stem, end).read_bytes()) for end in ends}
            found[RESULTS] = _digest(as_json(results).encode())
            intact = run["key"] == key and found.items() <= run["sha256"].items()
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return None
        return results if intact else None

    def save(self, stem: str, key: str, outcome: Outcome) -> None:
        """If a file cannot be written, the earlier run's all stay as they were."""
        texts = outcome.files | {RESULTS: as_json(outcome.results)}
        run = {"key": key, "sha256": {end: _digest(text.encode()) for end, text in texts.items()}}
        texts[RESULTS] = as_json(outcome.results | {"run": run})
        write_together({self._file(stem, end): text for end, text in texts.items()})
        if REPORT not in texts:  # An earlier run's would not match the new forecasts.
            for end in REPORT, *TABLES:
                self._file(stem, end).unlink(missing_ok=True)

    def write(self, texts: Mapping[str, str]) -> None:
        """Files by their names, all or none, that no run resumes from."""
        write_together({self.path / name: text for name, text in texts.items()})

    def drop_ranking(self) -> None:
        """An earlier run's would not match the new results. Someone else's file of that name stays."""
        path = self.path / RANKING
        if path.is_file() and path.read_bytes().startswith(b"series,level,model,"):
            path.unlink()

    def finish(self, rows: list[dict[str, Any]]) -> None:
        write_atomically(self.path / SUMMARY, summary_csv(rows))

    def _file(self, stem: str, end: str) -> Path:
        return self.path / f"{stem}-{end}"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
