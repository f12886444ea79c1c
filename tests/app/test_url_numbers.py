"""Numbers in a link that no control can take."""

import pytest
from streamlit.testing.v1 import AppTest

from dar_app import site_folder


def control():
    from dar_app.dashboard.shell import controls, link
    from dar_app.dashboard.shell.fields import Whole

    link.take_up()
    controls.number(Whole("p", "Order", 2, 1, 10))


@pytest.mark.parametrize("text", ["1e400", "-inf", "nan", "9" * 400, "11", "2.5", "1,000", "7"])
def test_a_links_value_is_used_or_said_not_to_be(text):
    app = AppTest.from_function(control, default_timeout=60)
    app.query_params["p"] = text
    app.run()
    assert not app.exception
    assert (app.number_input[0].value, len(app.toast)) == ((7, 0) if text == "7" else (2, 1))
    app.number_input[0].set_value(3).run()
    assert not app.exception and not app.toast and app.number_input[0].value == 3


def test_the_sidebar_survives_infinite_numbers():
    keys = ["position", "p", "k", "window", "refit"]
    app = AppTest.from_file(str(site_folder() / "app.py"), default_timeout=300)
    app.query_params.update(dict.fromkeys([*keys, "levels", "size"], "1e400") | {"to": "2008-01-01"})
    app.run()
    assert not app.exception and len(app.toast) == len(keys)
    assert app.text_input(key="_typed-position").value == "1,000,000"
