"""The yardstick of presses.py: one slider, four charts of 200 points, and nothing else."""

import numpy as np
import pyarrow as pa
import streamlit as st

SPEC = {
    "height": 140,
    "mark": "line",
    "encoding": {name: {"field": name, "type": "quantitative"} for name in "xy"},
}

frequency = st.slider("Frequency", 1, 100, 10, key="frequency")
x = np.linspace(0, 1, 200)
for phase in range(4):
    st.vega_lite_chart(pa.table({"x": x, "y": np.sin(frequency * x + phase)}), SPEC)
