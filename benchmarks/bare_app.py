"""The least that a Streamlit app can do to draw the Overview's chart: load it and filter its levels."""

import json
import os
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

st.set_page_config(layout="wide")
st.title("Bare")
names = ["1%", "2.5%", "5%"]
levels = st.sidebar.segmented_control("Levels", names, selection_mode="multi", default=names)
figure = json.loads(Path(os.environ["BARE_FIGURE"]).read_text())
hidden = [name for name in names if name not in levels]
traces = [trace for trace in figure["data"] if not set(hidden) & set(trace["name"].split())]
st.plotly_chart(go.Figure(traces, figure["layout"]), key="chart")
