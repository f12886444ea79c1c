"""Cells of a holdings sheet that must be read, asked about or flagged. All rows are made up."""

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
