"""A file that is too large, cut short or damaged raises DataError, and nothing else."""

import contextlib
import io
import json
import random
import zipfile

import numpy as np
import pyarrow as pa
import pytest

import dar_core as dc
from dar_core.readers.grid import limits, parquet
from tests.made_up_files import (
    EPOCHS,
    PRICES,
    WRITERS,
    arrow,
    read,
    rewritten,
    strict,
    written,
    xls,
    xlsx,
    xml,
)

ENTITY = '<!DOCTYPE a [<!ENTITY b "1">]>'
REFUSED = [
    (lambda: arrow({"x": np.zeros(limits.MAX_ROWS + 1, "i1")}), "1,000,000 rows"),
    (lambda: arrow({str(i): [1] for i in range(12_001)}), "12,000 columns"),
    (lambda: arrow(dict.fromkeys("abcdefg", np.zeros(10**6))), "Unpacked"),
    (lambda: arrow({"x": pa.DictionaryArray.from_arrays([0] * 999, ["a" * 10**5])}), "Unpacked"),
    (lambda: xls([["a" * 30_000]] * 2000), "Unpacked"),
    (lambda: rewritten(strict(), ("<sheetData>", "<sheetData>" + " " * limits.MAX_BYTES)), "Unpacked"),
    (lambda: f"<table><tr><td rowspan=999>{'a' * 10**5}" + "<td>1<tr>" * 999 + "</table>", "Unpacked"),
    (lambda: xlsx([[1] * 12_001]), "12,000 columns"),
    (lambda: xml('<Row ss:Index="2000000000"/>'), "1,000,000 rows"),
    (lambda: xml('<Row><Cell ss:Index="2000000000"/></Row>'), "12,000 columns"),
    (lambda: "<table><tr><td colspan=2000000000>1</table>", "12,000 columns"),
    (lambda: json.dumps([{f"k{i}": 1} for i in range(12_001)]), "12,000 columns"),
    (lambda: json.dumps([{f"k{i % 4000}": 1} for i in range(7000)]), "too many cells"),
    (lambda: "[" + "1," * 1_100_000 + "1]", "1,000,000 rows"),
    (lambda: "[" * 100_000, "JSON is damaged"),
    (lambda: '{"error": "no such ticker"}', "no table"),
    (lambda: json.dumps({"date": EPOCHS, "close": PRICES[1:].tolist()}), "differ in length"),
    (lambda: xml("<Row><Cell><Data>&b;</Data></Cell></Row>", ENTITY), "entities"),
    (lambda: rewritten(strict(), ("<worksheet", f"{ENTITY}<worksheet")), "entities"),
]


@pytest.mark.parametrize(("write", "cause"), REFUSED)
def test_a_refusal_names_its_cause(write, cause):
    content = write()
    with pytest.raises(dc.DataError, match=cause):
        read(content, sheet="Levels" if content[:2] == b"\xd0\xcf" else None)


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_cut_short_is_refused(name):
    with pytest.raises(dc.DataError, match="cut short"):
        read(written(name)[: len(written(name)) // 2 + 3])


def damaged(content, seed):
    rng, content = random.Random(seed), bytearray(content)
    for _ in range(rng.choice([1, 3, 20])):
        place = rng.randrange(len(content))
        if content.isascii() and rng.random() < 0.9:
            content[place : place + rng.choice([0, 1, 9])] = rng.choices(b'09,.-:"<>[]{}&', k=1)
        else:
            content[place] = rng.choice([0, 255, rng.randrange(256)])
    return bytes(content)


def assert_usable_or_refused(content):
    with contextlib.suppress(dc.DataError):
        returns = read(content).returns
        assert np.isfinite(returns).all()
        assert returns.index.is_monotonic_increasing and returns.index.is_unique


@pytest.mark.parametrize("name", WRITERS)
def test_damage_gives_a_usable_series_or_a_data_error(name, capfd):
    for seed in range(12):
        assert_usable_or_refused(damaged(written(name), seed))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("part", ["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"])
def test_damage_inside_a_sound_archive(part, capfd):
    """Damage to the archive itself fails its checksum, and never reaches the reader of cells."""
    for seed in range(20):
        file = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(written("strict"))) as old, zipfile.ZipFile(file, "w") as new:
            new.writestr(part, damaged(old.read(part), seed))
            for name in sorted(set(old.namelist()) - {part}):
                new.writestr(name, old.read(name))
        assert_usable_or_refused(file.getvalue())
    assert capfd.readouterr() == ("", "")


def test_a_panic_is_a_data_error(monkeypatch):
    def panic(content):
        raise type("PanicException", (BaseException,), {})

    monkeypatch.setattr(parquet, "read_table", panic)
    with pytest.raises(dc.DataError, match="damaged"):
        read(written("parquet"))
