"""What did it fit, as of any date, and do the residuals look right?"""

import streamlit as st

from dar_app.charts import model as charts
from dar_app.dashboard.backtest import model_sizes
from dar_app.dashboard.shell import controls, parameters, router, spans, ui
from dar_app.dashboard.shell.fields import OneOf, Switch
from dar_app.output import table_files
from dar_app.tables.fit import criteria_table, parameter_table
from dar_app.text.equation import equations_html, legend
from dar_app.text.fit import describe_fit, fit_warnings
from dar_app.text.formats import parameter_name

view = router.enter()
view.heading("Model", about="model")
if view.desk:
    ui.message("The desk's forecasts come with no fit. This is our model, fitted to the same outcomes.")
model, run = view.model, view.one_period_run()

sentence, control = st.columns([3.2, 1], gap="large", vertical_alignment="center")
tooltip = "The fit in use after that close. Left empty, the latest."
if view.data.dated:
    as_of = controls.date(parameters.AS_OF_DAY, control, help=tooltip)
else:
    as_of = controls.number(parameters.AS_OF_ROW, 1, control, help=tooltip)
fit = view.fit(run, as_of)
sentence.markdown(ui.literal(describe_fit(fit, view.units)))
if warnings := fit_warnings(fit, run.short):
    ui.messages(warnings, "fair")

st.html(equations_html(fit))
st.caption(ui.literal(legend(fit)))

density, estimates = st.columns([1.5 if fit.typical is None else 1, 1], gap="large")
with density:
    st.subheader("Density of the innovations")
    log_scale = controls.toggle(Switch("log", "Log scale, to see the tails"))
    ui.chart(charts.density_chart(fit, log_scale), "density")
with estimates:
    table = table_files.estimates(fit, view.data.name, table_files.notes_on(view.data))
    ui.table_downloads(ui.title_row("Parameters", "parameters"), table, view.data)
    st.html(parameter_table(fit, run.short))
st.html(criteria_table(fit))

titles = ["Residuals", "Parameter paths"] + ["Choice of K and p"] * (not view.is_fund_book)
residuals, paths, *sizes = controls.tabs(OneOf("tab", "Tab", "Residuals", titles))
if residuals.open:
    with residuals:
        rows = spans.heading("Residuals over time", fit.residuals.index, "residual_span", recent=False)
        ui.chart(charts.residuals_chart(fit, rows), "residuals")
        left, right = st.columns(2, gap="large")
        with left:
            st.subheader("QQ plot", help="Points on the diagonal mean that the law fits.")
            ui.chart(charts.qq_chart(fit), "qq")
        with right:
            st.subheader(
                "Autocorrelations", help="Were the model right, 95% would lie between the lines."
            )
            ui.chart(charts.autocorrelation_chart(fit), "autocorrelations")
if paths.open:
    with paths:
        names = list(fit.table().index)
        default = names[: min(fit.dynamics.size - len(fit.dynamics.unused), 12)]
        shown = st.multiselect(
            "Estimates through the windows",
            names,
            default,
            lambda name: parameter_name(name, run.short),
        )
        for name, column in ui.in_columns(shown, 3):
            with column:
                ui.chart(charts.path_chart(run, name), f"path-{name}")
if sizes and sizes[0].open:
    with sizes[0]:
        in_sample = fit.returns.index[-1] >= run.outcomes.index[0]
        model_sizes.show(fit, view.data, in_sample, not model.one_estimator)
