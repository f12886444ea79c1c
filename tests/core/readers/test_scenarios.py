"""A file of shocks."""

import pytest

from dar_core.holdings.stress.wording import scenario
from dar_core.readers.scenarios import scenarios_in


def test_a_title_or_an_empty_line_begins_a_scenario():
    kept = b"# Ours: kept\nCrash:\nSPY -20%\nKO,-5%\nRates: 10y +1%\n\noil +50%\n"
    assert scenarios_in(kept) == ("Crash: SPY -20%, KO,-5%", "Rates: 10y +1%", "oil +50%")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("end", ["", "\r\n\r\n"])
def test_accents_survive_any_usual_encoding(encoding, end):
    words = "Récession sévère: Nestlé –15%"
    assert scenarios_in((words + end).encode(encoding)) == (words,)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("#1 Banks:\n", "#2 Soda:\n"),
        ("#1 Banks: ", "#2 Soda: "),
        ("#1\n", "#2\n"),
        ("# Banks:\n", "## Soda:\n"),
    ],
)
def test_headings_with_a_hash_keep_scenarios_apart(one, other):
    found = [scenario(words) for words in scenarios_in(f"{one}JPM -9%\n{other}PEP +4%".encode())]
    assert [each.name for each in found] == [one.strip(": \n"), other.strip(": \n")]
    assert [[shock.name for shock in each.shocks] for each in found] == [["JPM"], ["PEP"]]


def test_comments_stay_comments():
    text = "# Ours:\nSlump:\n# shares:\nJPM -9%\n#10y +50bp\n#10 year +1%\n# Old: KO -1%\nPEP -4%"
    assert scenarios_in(text.encode()) == ("Slump: JPM -9%, PEP -4%",)
