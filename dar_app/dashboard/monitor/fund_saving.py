"""The Portfolio page's part "Save as a fund"."""

from typing import Any, NamedTuple

import streamlit as st

import dar_core as dc
from dar_core.basics.figures import amount
from dar_core.basics.phrases import listed, quoted
from dar_core.holdings.book import Portfolio
from dar_core.limits.measures import LEVEL, limit_name
from dar_core.monitoring.config import is_ticker
from dar_core.monitoring.funds import FILE, Fund, source_of
from dar_core.monitoring.prices import require_daily

from ...output.positions_file import plain_number
from ..shell import link, typed_numbers, ui, workspace
from ..shell.parameters import FUND
from ..shell.view import View
from ..sources import fund_source, portfolio_source
from . import daily_run
from .fund_table import Draft

_MEASURES = {
    limit_name(measure, level, horizon): {"measure": measure}
    | ({} if measure == "stress" else {"level": level, "horizon": horizon})
    for measure, level, horizon in (
        ("var", LEVEL, 1),
        ("var", LEVEL, 20),
        ("es", 0.025, 1),
        ("stress", LEVEL, 1),
        ("relative_var", LEVEL, 1),
    )
}
_SET_UP = (
    "The daily run uses the best set-up, whatever the sidebar says: the Pooled DAR, calibrated, on all "
    "the prices. Trades that you are trying are not saved."
)
_MOST_TIMES = 100  # A greater limit on a relative VaR was meant as money.
_SAID = "_saving_said"


class _Typed(NamedTuple):
    name: str
    measure: str
    most: str
    value: str
    benchmark: str


class _Said(NamedTuple):
    """What became of the last click on this ``source``. ``fund`` was saved, or ``can_be_replaced``."""

    source: object
    text: str
    tone: str
    fund: str = ""
    can_be_replaced: str = ""


def show(view: View) -> None:
    if (space := workspace.given()) is None:
        return
    state = st.session_state
    with st.expander("Save as a fund", key="_saving_open"):
        if typed := _form(view):
            _attempt(view, space, typed, replacing=False)
        said: _Said | None = state.get(_SAID)
        if said and said.source == view.spec.source:
            ui.message(said.text, said.tone)
            if said.can_be_replaced and st.button(f"Replace its {said.can_be_replaced}"):
                _attempt(view, space, _Typed(said.fund, "", "", "", ""), replacing=True)
                st.rerun()
            if said.tone == "good" and st.button("Go to Monitor"):
                link.choose((FUND, said.fund))
                fund_source.go_to("monitor")
        st.caption(_SET_UP)


def _form(view: View) -> _Typed | None:
    """What was typed, once it is sent."""
    name = st.text_input("The fund's name", key="_saving_name", max_chars=80)
    measure = st.selectbox("Limit on", list(_MEASURES), key="_saving_measure")
    is_relative = _MEASURES[measure]["measure"] == "relative_var"
    example = "Times the benchmark's: 2" if is_relative else "Money or a share: 25k or 3%"
    most = st.text_input("At most", key="_saving_most", placeholder=example)
    benchmark = value = ""
    if is_relative:
        benchmark = st.text_input("Benchmark", key="_saving_benchmark", placeholder="Such as ^GSPC")
    if source_of(view.spec).positions.measure != "weight":
        own = view.book.value if view.book else None
        value = st.text_input(
            "The fund's value",
            key="_saving_value",
            placeholder=f"The book's own: {amount(own)}" if own and own > 0 else "Such as 1.5m",
            help="Its net asset value. Left empty, it is each day's sum of the positions and the cash.",
        )
    texts = (text.strip() for text in (name, measure, most, value, benchmark))
    return _Typed(*texts) if st.button("Save the fund", type="primary") else None


def _attempt(view: View, space: dc.Workspace, typed: _Typed, replacing: bool) -> None:
    source = source_of(view.spec)
    try:
        with st.spinner("Saving"):
            said = _save(view, space, typed, replacing)
    except dc.DataError as error:
        said = _Said(source, str(error), "bad")
    st.session_state[_SAID] = said


def _save(view: View, space: dc.Workspace, typed: _Typed, replacing: bool) -> _Said:
    source, book = source_of(view.spec), view.book
    if book is None:
        raise dc.DataError(f"The book is not ready, so it was not saved. {view.loaded.problem}")
    require_daily(book.pnl)
    if not typed.name:
        raise dc.DataError("Type a name for the fund.")
    if daily_run.is_running(space):
        raise dc.DataError("The day is being run. Save the fund when that has finished.")
    draft = Draft(source, portfolio_source.uploads(isinstance(source.prices, dc.FromFile)))
    funds = {name.casefold(): fund for name, fund in space.funds.items()}
    if (fund := funds.get(typed.name.casefold())) is None:
        table, files = draft.new_fund(space, typed.name)
        table["without"] = list(view.spec.without) or None
        space.add_fund(typed.name, table | _limited(typed, book, source.value), files)
        kept = listed([quoted(path) for path in files])
        text = (
            f"{quoted(typed.name)} is saved, with {_limit_as_read(space.funds[typed.name])}. Monitor "
            f"can run it. Keep {kept} in the workspace up to date, or save a later book under "
            "the same name."
        )
        return _Said(source, text, "good", typed.name)
    found = draft.replacements(space, fund)
    what, name = listed(list(found)), quoted(fund.name)
    if not replacing:
        text = (
            f"There is a fund {name} already. Choose another name, or replace its {what} with this "
            f"book's, as after the day's trades. Its record, its limits and all else in {FILE} stay."
        )
        return _Said(source, text, "fair", fund.name, what)
    space.replace_files({path: text for files in found.values() for path, text in files.items()})
    return _Said(source, f"{name} has this book's {what}. Monitor can run it.", "good", fund.name)


def _limited(typed: _Typed, book: Portfolio, value: float | None) -> dict[str, Any]:
    """The keys of the fund's table that its limit needs. Weights bring their ``value``."""
    if typed.value:
        value = _positive("fund's value", typed.value, "amount")
    if not typed.most:
        return {"value": value}
    limit = _MEASURES[typed.measure]
    is_relative, is_share = limit["measure"] == "relative_var", "%" in typed.most
    most = _positive("limit", typed.most, "weight" if is_share else "amount")
    if is_relative and not is_share and most > _MOST_TIMES:
        raise dc.DataError("A relative VaR is limited to some times the benchmark's, such as 2.")
    if is_relative and not (typed.benchmark and is_ticker(typed.benchmark)):
        raise dc.DataError("Type the benchmark's ticker, or its column in the file of prices.")
    if (is_relative or is_share) and (value or book.value or 0) <= 0:
        raise dc.DataError("This limit needs the fund's value, which the book does not give. Type it.")
    limits = [{**limit, "max": f"{plain_number(round(most, 6))}%" if is_share else most}]
    return {"value": value, "benchmark": typed.benchmark or None, "limits": limits}


def _limit_as_read(fund: Fund) -> str:
    if not fund.limits:
        return "no limit"
    (limit,) = fund.limits
    if limit.measure == "relative_var":
        return f"a limit of {limit.most:g} times the benchmark's VaR"
    if limit.of_value:
        whole = amount(fund.value) if fund.value else "the book's own value"
        return f"a limit of {100 * limit.most:g}% of {whole}"
    return f"a limit of {typed_numbers.shown(limit.most)}"


def _positive(what: str, text: str, measure: str) -> float:
    try:
        number = typed_numbers.read(text, measure)
    except dc.DataError as error:
        raise dc.DataError(f"The {what} cannot be used. {error}") from None
    if number <= 0:
        raise dc.DataError(f"The {what} must be above zero, not {quoted(text)}.")
    return number
