"""The sheet that we write of a book is read back as that book."""

import csv
import io

import pytest

import dar_core as dc
from dar_app.output.positions_file import positions_csv
from dar_core.holdings.positions import MEASURES, Holding, from_holdings


@pytest.mark.parametrize("measure", MEASURES)
def test_a_book_comes_back_whole_and_holds_no_formula(measure):
    def details(text):
        return (("Price", "1.5"), ("=Note", text), ("Kind", "x"))

    rows = [
        Holding("=1+1", "BRK.B", "security", 1.125, "GBp", 101.375, details=details("a;=b;1;2")),
        Holding("MRK", "MRK", "security", -0.07, details=details('say "5", 6 | 7')),
        Holding("MRK", "MRK.DE", "security", 0.003, "EUR", details=details("-3")),
        Holding("Total", None, "bond", 2e-9, details=details("")),
        Holding("USD", "USD", "security", 12345678.9, details=details("@x")),
        Holding("KO", None, "future", 3.0, details=details("1 2 3 4 5 6 7 8 9")),
    ]
    held = from_holdings(rows, measure, base="CHF")
    text = positions_csv(held)
    back = dc.read_positions(text.encode())
    assert (back.holdings, back.sizes, back.measure, back.base) == (
        held.holdings,
        held.sizes,
        measure,
        "CHF",
    )
    cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row[:3] + row[4:]]
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)


def test_a_corrected_symbol_and_kind_are_obeyed():
    text = positions_csv(dc.read_positions(b"Ticker,Amount\nHAL,5\nUSD,3\n"))
    assert text == "Name,Symbol,Kind,Amount,Currency\nHAL,HAL,security,5,\nUSD,,cash,3,\n"
    edited = text.replace("HAL,HAL", "HAL,HAL.NS").replace(",,cash", ",USD,Security")
    assert dc.read_positions(edited.encode()).symbols == {"HAL": "HAL.NS", "USD": "USD"}
