"""What release 0.4.0 added to the surface."""

import json
import shutil
import tempfile
from pathlib import Path

import dar_core as dc

from .surface import RELEASED

FOLDER = RELEASED / "0.4.0"
WORKSPACE, SPEC, LINK, FIGURES = (
    FOLDER / name for name in ("workspace", "spec.json", "link.txt", "figures.json")
)
FIRST_DAY, LAST_DAY, NEXT_DAY = "2021-05-10", "2021-05-18", "2021-05-19"

# A command writes to its workspace, so each runs on a copy of the stored one.
_SCRATCH = tempfile.TemporaryDirectory()
COPY = Path(_SCRATCH.name) / "workspace"
JSON_COMMANDS = {
    "daily": ["daily", COPY, "--date", NEXT_DAY, "--jobs", 1],
    "validate-fund": ["validate", COPY, "--fund", "Growth", "--rules", "--jobs", 1],
}


def figures():
    """The 1% VaR that the release gave for its Spec, its link and its funds."""
    return json.loads(FIGURES.read_text(encoding="utf-8"))


def fresh_copy():
    shutil.rmtree(COPY, ignore_errors=True)
    return dc.Workspace(shutil.copytree(WORKSPACE, COPY))


def instances():
    """One of everything that a workspace returns."""
    space = fresh_copy()
    morning = space.run(NEXT_DAY)
    entry, standing = space.entry("Growth"), space.standing("Growth")
    fund = space.funds["Growth"]
    return {
        "Workspace": space,
        "FromRecord": dc.FromRecord(space.folder, "Growth"),
        "morning": morning,
        "entry": entry,
        "result": entry.result,
        "change": entry.change,
        "use": entry.limits[0],
        "standing": standing,
        "flag": standing.flags[0],
        "fund": fund,
        "limit": fund.limits[0],
        "forecasts": space.forecasts("Growth"),
    }


def labels(made):
    """The labels of the tables among the results."""
    space = made["Workspace"]
    tables = {
        "space.history": space.history("Growth"),
        "space.history with revisions": space.history("Growth", revisions=True),
        "space.limits": space.limits("Growth"),
        "forecasts.rules": made["forecasts"].rules(),
    }
    return {name: list(table.reset_index()) for name, table in tables.items()}
