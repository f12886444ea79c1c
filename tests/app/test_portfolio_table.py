"""The table of positions, without a browser: no step loses a book."""

import io

import pytest

import dar_core as dc
from dar_app.dashboard.portfolio.rows import Held, Row, row_from
from dar_core.readers.cells.typed import typed_number
from tests.app.test_dashboard import checked, start, text, visit
from tests.app.test_morning import click
from tests.app.test_portfolio_page import QUICK, upload

BOOK = {"held": ["KO:600000", "XOM:-200000"], "prices": "Sample", "from": "2020-01-01", **QUICK}


def measure(app, name):
    return checked(app.segmented_control(key="_positions_measure").set_value(name).run())


@pytest.mark.parametrize("name", ["quantity", "weight"])
def test_another_measure_is_asked_about_and_converting_keeps_the_var(name):
    app = visit(start(**BOOK), "portfolio")
    var = app.metric[0].value
    assert "Convert these amounts" in text(measure(app, name)) and app.metric[0].value == var
    assert click(app, "Convert").metric[0].value == var
    expected = 600_000 / dc.sample_prices()["KO"].iloc[-1] if name == "quantity" else 60
    assert float(app.query_params["held"][0].removeprefix("KO:")) == pytest.approx(expected)


def test_numbers_can_be_kept_instead_and_that_can_be_undone():
    app = visit(start(**BOOK), "portfolio")
    var = app.metric[0].value
    assert click(measure(app, "quantity"), "They are quantities").metric[0].value != var
    assert click(app, "Undo").metric[0].value == var
    assert not click(app, "Clear the table").metric and click(app, "Undo").metric[0].value == var


def test_a_book_without_a_price_is_not_converted():
    app = visit(start(**BOOK | {"held": ["KO:600000", "NONE:5"]}), "portfolio")
    assert "cannot be converted" in text(measure(app, "quantity"))
    assert "Convert" not in [button.label for button in app.button]


def test_a_book_that_a_reload_would_forget_says_so_and_is_offered_as_a_file():
    app = start(**BOOK)
    assert "reload" not in text(app) + text(visit(app, "portfolio"))
    upload(app, "positions", "Ticker,Amount\nKO,900\nBAC,-500\n")
    assert "A reload forgets this book" in text(visit(app, "portfolio"))
    assert "Download" in [button.label for button in app.get("download_button")]
    assert "A reload forgets this book" in text(visit(app, "overview"))
    long = visit(start(**BOOK | {"held": ["KO:5"] * 41}), "portfolio")
    assert "A book of over 40 rows" in text(long)


def test_a_sheet_of_two_funds_asks_which_and_the_answer_can_be_changed():
    app = upload(
        start(**BOOK), "positions", "Fund,Ticker,Amount\nA,KO,900\nA,BAC,500\nB,KO,-700\nB,XOM,100\n"
    )
    for fund, gross in (("A", "1,400"), ("B", "800")):
        checked(app.selectbox(key="_positions_option-fund").set_value(fund).run())
        assert f"{gross} gross" in text(visit(app, "portfolio"))


def test_the_data_page_lists_each_row_even_where_none_has_prices():
    app = upload(start(**BOOK), "positions", "Ticker,Amount\nKO,900\nXOMM,-500\nCash,50\n")
    table = visit(app, "data").dataframe[0].value
    assert list(table["Kind"]) == ["security", "security", "cash"]
    assert list(table["In the figures"]) == ["Yes", "No", "As riskless cash"]
    (reasons,) = (shown.proto.body for shown in app.get("html") if "Why it is" in shown.proto.body)
    assert "XOMM" in reasons and "Did you mean “XOM”" in reasons
    assert list(visit(start(**BOOK | {"held": "NONE:5"}), "data").dataframe[0].value["Symbol"]) == [
        "NONE"
    ]


def test_a_part_of_a_book_is_said_once_beside_the_figure_and_in_the_verdict():
    app = start(**BOOK | {"held": ["KO:200", "NONE:800"]})
    assert [box.value for box in (*app.warning, *app.error) if "cover 20.0%" in box.value] == [
        app.error[0].value
    ]
    assert "This verdict is on 20.0% of the portfolio" in text(app)


def test_a_warning_goes_when_what_it_names_is_mended():
    sheet = dc.read_positions(io.StringIO("Ticker,Amount\nKO,900\nBAC,\nXOM,300\n"))
    held = Held.of(sheet, 1e6)
    (warning,) = held.positions().warnings
    assert "BAC" in warning
    others = tuple(row for row in held.rows if row.name != "BAC")
    assert held._replace(rows=(*others, Row("JPM", 5.0))).positions().warnings == (warning,)
    assert held._replace(rows=(*others, Row("BAC", 5.0))).positions().warnings == ()


def test_a_cell_that_was_not_touched_keeps_its_digits_and_a_bad_one_its_text():
    was, read = Row("KO", 1234.56789), typed_number
    assert row_from("KO", "1,234.57", was, "1,234.57", read) == was
    assert row_from("KO", "(2k)", was, "1,234.57", read).size == -2000
    assert row_from("KO", "lots", was, "1,234.57", read) == Row("KO", None, "lots")
