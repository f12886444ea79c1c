"""The table of codes and the source agree."""

from collections import Counter
from pathlib import Path

import pytest

import dar_core as dc
from dar_core.basics.codes import ASSET_PREFIX, CODES, describe
from tests.code_scan import Scan

ROOT = Path(__file__).parents[2]
ENTRIES = [entry for entries in CODES.values() for entry in entries]


@pytest.fixture(scope="module")
def scan():
    paths = [path for name in ("dar_core", "dar_app", "pages") for path in (ROOT / name).rglob("*.py")]
    return Scan({path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8") for path in paths})


def test_every_code_that_is_made_is_in_the_table(scan):
    known = {f"{ASSET_PREFIX}*", *(entry.code for entry in ENTRIES)}
    assert {code: places for code, places in scan.made.items() if code not in known} == {}


def test_every_code_in_the_table_is_made(scan):
    assert {f"{ASSET_PREFIX}*", *(entry.code for entry in ENTRIES)} - set(scan.made) == set()


def test_every_code_that_logic_looks_for_is_in_the_table(scan):
    assert {code: places for code, places in scan.sought.items() if not describe(code)} == {}
    # One from each of the sets in the verdict, the portfolio and a fund's standing.
    assert {"filled-weekends", "nothing-left-out", "value-differs"} <= set(scan.sought)


def test_only_the_record_has_codes_that_the_scan_cannot_follow(scan):
    """It reads back the codes that it stored. Any other such place should be written more plainly."""
    assert scan.unclear == {"dar_core/record/store.py:_notes"}


def test_each_code_has_one_entry_in_full_sentences():
    assert [code for code, times in Counter(own.code for own in ENTRIES).items() if times > 1] == []
    for code, meaning, remedy in ENTRIES:
        assert not code.startswith(ASSET_PREFIX)
        assert all(text[0].isupper() and text.endswith(".") for text in (meaning, remedy or meaning))


def test_a_warning_on_an_asset_is_described_by_that_on_a_series():
    own, of_asset = describe("splits"), describe("asset-splits")
    assert of_asset.code == "asset-splits" and of_asset.remedy == own.remedy
    assert of_asset.meaning.endswith(own.meaning) and "portfolio's assets" in of_asset.meaning


def test_a_users_own_code_is_accepted_but_not_described():
    assert describe(dc.Note("mine", "This is mine.").code) is None and describe("asset-mine") is None


@pytest.mark.parametrize(
    "source",
    [
        'Note("a", text); notes.Failure(code="b", text=text)',
        'A, B = "a", "b"\nLeftOut(A if late else B, text)',
        'for code, text in (("a", one), ("b", other)): Caveat(code, text)',
        'TEXTS = {"a": one, "b": other}\n[Note(code, text) for code, text in TEXTS.items()]',
        'def doubt(code): return Note(code, text)\ndoubt("a"); doubt(code="b")',
        'from .other import A\nNote(A, text); Note(note.code, text); caveat._replace(code="b")',
    ],
)
def test_the_scan_finds_codes_however_they_are_made(source):
    scan = Scan({"own.py": source, "other.py": 'A = "a"'})
    assert set(scan.made) == {"a", "b"} and not scan.unclear


@pytest.mark.parametrize(
    "source",
    [
        'note.code == "a" or "b" in entry.codes',
        'WANTED = {"a", *("b",)}\nnote.code not in WANTED',
        '[note for code in ("a", "b") for note in notes if note.code == code]',
        'codes = entry.codes\ncodes.isdisjoint(["a", "b"])',
        'codes = {note.code for note in notes}\n"a" in codes or (note.code, size) != ("b", "large")',
    ],
)
def test_the_scan_finds_codes_however_they_are_looked_for(source):
    scan = Scan({"own.py": source})
    assert set(scan.sought) == {"a", "b"} and not scan.unclear


@pytest.mark.parametrize("line", ["Note(chosen(), text)", "Note(*parts)", "note.code in wanted()"])
def test_the_scan_reports_a_code_that_it_cannot_follow(line):
    assert Scan({"own.py": f"def odd(): {line}"}).unclear == {"own.py:odd"}
