"""The rules of the layout in docs/development.md."""

import ast
from pathlib import Path

import pytest

from dar_core.risk.models import MODELS

ROOT = Path(__file__).parents[1]

# Each package, and the others beside it that it may import. A package lists only those above it.
CORE = {
    "basics": set(),
    "runtime": {"basics"},
    "market": {"basics", "runtime"},
    "dar": {"basics", "runtime", "market"},
    "validation": {"basics", "runtime", "market"},
    "risk": {"basics", "runtime", "market", "dar", "validation"},
    "study": {"basics", "runtime", "market", "dar", "risk"},
    "holdings": {"basics", "runtime", "market", "dar", "risk"},
    "readers": {"basics", "market", "validation", "holdings"},
    "limits": {"basics", "market", "risk", "holdings"},
    "record": {"basics", "market", "validation", "holdings", "readers", "limits"},
    "runs": {
        "basics",
        "runtime",
        "market",
        "dar",
        "validation",
        "risk",
        "holdings",
        "readers",
        "record",
    },
    "monitoring": {
        *("basics", "runtime", "market", "validation", "risk", "holdings", "readers"),
        *("limits", "record", "runs"),
    },
    "model": {"dar"},
}
READERS = {
    "cells": set(),
    "grid": {"cells"},
    "series": {"cells", "grid"},
    "positions": {"cells", "grid", "series"},
    "forecasts": {"cells", "grid", "series"},
}
APP = {
    "text": set(),
    "charts": {"text"},
    "tables": {"text"},
    "output": {"text", "charts", "tables"},
    "batch": {"output"},
    "cli": {"text", "output", "batch"},
    "dashboard": {"text", "charts", "tables", "output"},
}
LAYERS = {"dar_core": CORE, "dar_core/readers": READERS, "dar_app": APP}


def nodes(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            yield path.relative_to(ROOT), node


def imports(folder):
    """Each file, with the full name of each thing that it imports."""
    for path, node in nodes(folder):
        if isinstance(node, ast.Import):
            yield from ((path, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = [*(path.parts[: -node.level] if node.level else ()), *filter(None, [node.module])]
            yield from ((path, ".".join([*base, alias.name])) for alias in node.names)


@pytest.mark.parametrize("parent", LAYERS)
def test_every_package_has_its_place_in_the_order_and_in_the_docs(parent):
    layers, docs = LAYERS[parent], (ROOT / "docs" / "development.md").read_text(encoding="utf-8")
    assert {file.parent.name for file in (ROOT / parent).glob("*/__init__.py")} == set(layers)
    for place, (package, allowed) in enumerate(layers.items()):
        assert allowed <= set(list(layers)[:place]) and f"{package}/" in docs, package


@pytest.mark.parametrize(
    ("parent", "package"), [(parent, package) for parent in LAYERS for package in LAYERS[parent]]
)
def test_imports_run_one_way(parent, package):
    unknown = set(LAYERS[parent]) - LAYERS[parent][package] - {package}
    barred = tuple(f"{parent.replace('/', '.')}.{name}." for name in unknown)
    assert [
        found for found in imports(f"{parent}/{package}") if f"{found[1]}.".startswith(barred)
    ] == []


@pytest.mark.parametrize(
    ("folder", "barred"),
    [
        ("dar_core", {"dar_app", "streamlit", "plotly"}),
        *((f"dar_app/{name}", {"streamlit"}) for name in APP if name not in ("cli", "dashboard")),
        ("pages", {"numpy", "pandas", "scipy"}),
    ],
)
def test_a_layer_does_without_the_libraries_of_another(folder, barred):
    assert [found for found in imports(folder) if found[1].split(".")[0] in barred] == []


@pytest.mark.parametrize("folder", ["dar_core", "dar_app", "pages"])
def test_our_own_code_takes_no_path_that_is_kept_only_for_released_programs(folder):
    kept = "dar_core.errors.", "dar_core.model."
    assert [found for found in imports(folder) if found[1].startswith(kept)] == []


def test_one_module_touches_the_url():
    found = {
        path.as_posix()
        for folder in ("dar_app", "pages")
        for path, node in nodes(folder)
        if (isinstance(node, ast.Attribute) and node.attr == "query_params")
        or (isinstance(node, ast.Constant) and node.value == "query-params")
    }
    assert found == {"dar_app/dashboard/shell/link.py"}


@pytest.mark.parametrize("folder", ["dar_core", "dar_app", "pages"])
def test_nothing_asks_which_class_a_model_is(folder):
    classes = {type(model).__name__ for model in MODELS.values()} | {"DarFamily", "Specification"}
    found = [
        path
        for path, node in nodes(folder)
        if isinstance(node, ast.Call)
        and ast.unparse(node.func) == "isinstance"
        and classes & {name.split(".")[-1] for name in ast.unparse(node.args[1]).split(" | ")}
    ]
    assert not found
