import pytest

import dar_core as dc
from tests.workspaces import DAYS, fund, one, workspace


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ("limit = []", ["no key “limit”", "Did you mean “limits”"]),
        ("colour = 1", ["no key “colour”", "positions, prices"]),
        ("value = -5", ["“value”", "above zero"]),
        ("value = true", ["“value”"]),
        ("value = nan", ["“value”"]),
        ('base = "euro"', ["“base”", "EUR"]),
        ('model = "best"', ["“model”", "pooled"]),
        ('calibrate = "no"', ["“calibrate”", "true or false"]),
        ('holidays = ["soon"]', ["“holidays”", "YYYY-MM-DD"]),
        ('rates = { path = "r.csv", kind = "log" }', ["“rates”", "no key “kind”"]),
        ('limits = { measure = "var", max = 1 }', ["“limits”", "square brackets"]),
        ("limits = [5]", ["limit 1", "table"]),
        ('limits = [{ measure = "var" }]', ["“max” is missing"]),
        ('limits = [{ measure = "VaR", max = 1 }]', ["“measure”", "“relative_var”"]),
        ('limits = [{ measure = ["var"], max = 1 }]', ["“measure”"]),
        ('limits = [{ measure = "var", max = "lots" }]', ["“max”"]),
        ('limits = [{ measure = "var", max = "0%" }]', ["“max”", "above zero"]),
        ('limits = [{ measure = "var", max = 1, level = 0.99 }]', ["“level”", "use 0.01"]),
        ('limits = [{ measure = "var", max = 1, horizon = 2.5 }]', ["“horizon”", "whole"]),
        (
            'limits = [{ measure = "es", max = 1 }, { measure = "var", max = 1, days = 5 }]',
            ["limit 2", "“days”"],
        ),
        ('limits = [{ measure = "stress", max = 1, horizon = 5 }]', ["no key “horizon”"]),
        ('limits = [{ measure = "relative_var", max = 2 }]', ["“benchmark”"]),
        ('shocks = ["AAPL -5%"]', ["“shocks”", "“stress”"]),
    ],
)
def test_a_mistake_is_refused_with_its_fund_and_key_before_anything_is_run(tmp_path, more, said):
    with pytest.raises(dc.DataError) as refusal:
        workspace(tmp_path, fund("Fine"), fund("Growth", more)).run(DAYS[-1])
    assert all(part in str(refusal.value) for part in ["funds.toml, fund “Growth”", *said])
    assert not (tmp_path / "record.sqlite").exists()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (b"[fund.A]\n", "Did you mean “funds”"),
        (b"[funds.A]\n", "“positions” is missing"),
        (b"[funds.A\n", "line 1"),
        (b'[funds.A]\npositions = "C:\\Users\\x.csv"', "forward slashes"),
        (b"\xff\xfe[", "UTF-8"),
        (b"", "no fund"),
    ],
)
def test_a_file_that_names_no_sound_fund_is_refused(tmp_path, text, said):
    (tmp_path / "funds.toml").write_bytes(text)
    with pytest.raises(dc.DataError, match=said):
        dc.Workspace(tmp_path).run()


def test_a_question_on_a_sheet_says_how_to_answer_it_and_takes_the_answer(tmp_path):
    space = workspace(tmp_path)
    (tmp_path / "held.csv").write_text(
        "Fund,Ticker,Amount\nA,AAPL,100\nA,KO,200\nB,AAPL,400\nB,JPM,800\n"
    )
    assert 'positions = { path = "…", fund = … }' in one(space, DAYS[-1]).faults[0]
    (tmp_path / "funds.toml").write_text(
        fund().replace('"held.csv"', '{ path = "held.csv", fund = "B" }')
    )
    assert one(space, DAYS[-1]).value == 1200


def test_adding_a_fund_keeps_what_was_written_and_replaces_nothing(tmp_path):
    space, name = workspace(tmp_path, "# Ours.\n", fund()), 'Ünï "x".y'
    before = (tmp_path / "funds.toml").read_text()
    table = {"positions": "new.csv", "prices": "sample", "limits": [{"measure": "var", "max": "5%"}]}
    space.add_fund(name, table, {"new.csv": "Ticker,Amount\nKO,1000\n"})
    assert (tmp_path / "funds.toml").read_text(encoding="utf-8").startswith(before)
    assert space.funds[name].limits[0].most == 0.05
    for other, more, files in [
        ("f", {}, {}),
        ("G", {"value": -1}, {"g.csv": ""}),
        ("G", {}, {"held.csv": ""}),
    ]:
        with pytest.raises(dc.DataError):
            space.add_fund(other, table | more, files)
    assert list(space.funds) == ["F", name] and not (tmp_path / "g.csv").exists()
    assert "AAPL" in (tmp_path / "held.csv").read_text()
