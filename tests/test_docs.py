"""The examples of the manual and the evidence run, and their links lead somewhere.

Each page runs from top to bottom in a folder of its own, with a made-up Yahoo. A ``text`` block that
comes straight after a Python block is what that block prints, and a ``csv`` block is saved under the
name of the file that was last mentioned.
"""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

import dar_core as dc
from dar_app.cli.arguments import parser
from dar_app.cli.main import main
from tests.fake_yahoo import Listing

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


@pytest.fixture
def readers_folder(tmp_path, monkeypatch, yahoo):
    """The files and tickers that the examples take a reader to have."""
    monkeypatch.chdir(tmp_path)
    prices = dc.sample_returns(start="2005-01-01", end="2008-12-31").prices.rename("Close")
    Path("prices").mkdir()
    for name in ("prices.csv", "sp500.csv", "prices/first.csv"):
        prices.to_csv(name, index_label="Date")
    pd.DataFrame({"AAA": prices, "BBB": 1e6 / prices}).to_excel("wide.xlsx", index_label="Date")
    yahoo.listings["^GSPC"] = Listing(prices)


def run_command(line, capsys):
    words, target = shlex.split(line, comments=True)[1:], None
    if ">" in words:
        *words, _, target = words
    options = parser().parse_args(words)
    if options.command == "app" or getattr(options, "scheduler", None):
        return  # These need a server, and have tests of their own.
    if options.command == "study":
        words += ["--replications", "2", "--length", "200"]
    if hasattr(options, "jobs"):
        words += ["--jobs", "1"]
    status, (out, err) = main(words), capsys.readouterr()
    is_breach = options.command == "daily" and status == 3
    assert status == 0 or is_breach, f"{line}\n{err}"
    if target:
        Path(target).write_text(out, encoding="utf-8")


@each_page
def test_the_examples_run_in_order(page, readers_folder, capsys, monkeypatch):
    if page.name != "daily.md":  # The whole example is slow to make, and once is enough.
        monkeypatch.setattr("dar_core.monitoring.example.DAYS", 3)
    text, names = page.read_text(encoding="utf-8"), {}
    for block in BLOCK.finditer(text):
        language, code, shown = block.groups()
        if language == "csv" and (files := re.findall(r"`(\w+\.csv)`", text[: block.start()])):
            Path(files[-1]).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(compile(code, page.name, "exec"), names)
            printed = capsys.readouterr().out
            assert not shown or printed.split() == shown.split()
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                if line.startswith("dar-risk "):
                    run_command(line, capsys)


def anchors(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_to_a_file_and_a_heading(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


@pytest.mark.parametrize(
    ("index", "folder"), [("README.md", "docs"), ("docs/evidence/README.md", "docs/evidence")]
)
def test_an_index_lists_every_page(index, folder):
    index = ROOT / index
    listed = re.findall(r"^\| \[.*?\]\((.*?)\)", index.read_text(encoding="utf-8"), re.MULTILINE)
    assert set((ROOT / folder).glob("*.md")) - {index} <= {index.parent / file for file in listed}


def test_the_benchmarks_that_are_named_are_those_that_can_be_run():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    scripts = (ROOT / "benchmarks").glob("*.py")
    runnable = {file.stem for file in scripts if "def main(" in file.read_text(encoding="utf-8")}
    assert set(re.findall(r"-m\s+benchmarks\.(\w+)", text)) == runnable
