"""Cells of a holdings sheet that must be read, asked about or flagged. All rows are made up."""

import pytest

import dar_core as dc


def read(text, **answers):
    return dc.read_positions(text.encode(), **answers)


def concerned(notes):
    return {note.code: note.positions for note in notes if note.positions}


def test_an_unknown_exchange_is_flagged_unless_something_else_places_the_share():
    found = read("Symbol,Exchange,Quantity\nENB,TSE,5\nRY.TO,TSE,6\nKO,SMART,7\nBTC-USD,Kraken,1")
    assert found.symbols == {"ENB": None, "RY.TO": "RY.TO", "KO": "KO", "BTC-USD": "BTC-USD"}
    assert concerned(found.warnings) == {"unknown-exchange": ("ENB",)}
    placed = read("Symbol,Exchange,Currency,Quantity\nENB,TSE,CAD,5\nKO,NYSE,USD,7")
    assert placed.symbols["ENB"] == "ENB.TO" and not placed.warnings


@pytest.mark.parametrize("written", ["DG**", "**DG**", "DG *", "DG†", "DG²"])
def test_a_share_with_a_footnote_is_found_under_its_bare_name(written):
    found = read(f"Symbol,Description,Quantity\n{written},Dollar General,40\nKO,Coca-Cola,9")
    assert found.sizes == {"DG": 40, "KO": 9} and found.symbols["DG"] == "DG" and not found.warnings


@pytest.mark.parametrize(
    "row", ["FZFXX**,,", "FCASH**,,", "CORE**,,", "QZZAQ**,FDIC INSURED AT TOWN BANK,", "QZZAQ**,,1"]
)
def test_a_brokers_marked_sweep_is_cash(row):
    found = read(f"Symbol,Description,Last Price,Current Value\n{row},300\nKO,Coca-Cola,60,600")
    assert [held.kind for held in found.holdings] == ["cash", "security"]
