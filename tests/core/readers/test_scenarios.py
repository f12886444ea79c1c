"""A file of shocks."""

import pytest

from dar_core.readers.scenarios import scenarios_in


def test_a_title_or_an_empty_line_begins_a_scenario():
    kept = b"# Ours: kept\nCrash:\nSPY -20%\nKO,-5%\nRates: 10y +1%\n\noil +50%\n"
    assert scenarios_in(kept) == ("Crash: SPY -20%, KO,-5%", "Rates: 10y +1%", "oil +50%")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("end", ["", "\r\n\r\n"])
def test_accents_survive_any_usual_encoding(encoding, end):
    words = "Récession sévère: Nestlé –15%"
    assert scenarios_in((words + end).encode(encoding)) == (words,)
