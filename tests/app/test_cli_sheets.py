"""The flags that answer a holdings sheet's questions."""

from dar_app.cli.main import main


def test_each_question_names_the_flag_that_answers_it(tmp_path, capsys):
    (sheet := tmp_path / "held.csv").write_text(
        "Fund,As of,Ticker,Flag,Amount\n"
        "Up,2024-05-01,KO,D,1\nUp,2024-05-02,KO,D,700\nUp,2024-05-02,XOM,C,300\nDown,2024-05-02,KO,C,9\n"
    )
    command = ["fit", "--positions", str(sheet), "--sample", "stocks", "--from", "2021-01-01"]
    for flag, answer in (("--fund", "Up"), ("--positions-day", "2024-05-02"), ("--shorts", "Flag=C")):
        assert main(command) == 2
        assert f"Use {flag}." in capsys.readouterr().err
        command += [flag, answer]
    assert main(command) == 0
