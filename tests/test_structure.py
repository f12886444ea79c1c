"""The rules of the layout in docs/development.md."""

import ast
from pathlib import Path

import pytest

from dar_core.risk.models import MODELS

ROOT = Path(__file__).parents[1]


def nodes(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            yield path.relative_to(ROOT), node


@pytest.mark.parametrize(
    ("package", "unknown"),
    [
        ("validation", {"dar", "risk", "study"}),
        ("dar", {"risk", "study", "validation"}),
        ("risk", {"study"}),
    ],
)
def test_imports_run_one_way(package, unknown):
    found = [
        path
        for path, node in nodes(f"dar_core/{package}")
        if isinstance(node, ast.ImportFrom)
        and node.level == len(path.parts) - 1
        and (node.module or "").split(".")[0] in unknown
    ]
    assert not found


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
