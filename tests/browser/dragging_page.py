"""A page with each kind of control that is dragged, and a slider whose answer is slow."""

import time

import numpy as np
import streamlit as st

from ui import address, charts, controls
from ui.charts import handles

address.note_navigation()
st.set_page_config(layout="wide")
left, right = st.columns(2)
with right:
    wait = controls.slider(r"Wait $\Delta t_1$", "wait", 0, 0, 20, help="In tenths of a second.")
dots = handles.points("Dot", ["dot1", "dot2"], x=[1, 3], y=[0, 1], y_range=(-2, 2), step=0.1)
via = handles.points("Guess", "via", x=[2], y=[-1], x_range=(0, 4), y_range=(-2, 2), style=2)
nodes = handles.points(
    "Node", "nodes", x=[-1, 1], y=0, x_range=(-2, 2), origin=(2, 0), ordered=True, rule=True, on=1
)
push = handles.curve("Push", "push", x=np.linspace(0, 4, 9), y=0, y_range=(-2, 2), style=0)
time.sleep(wait / 10)

across, up = charts.Axis("x", domain=(0, 4)), charts.Axis("y", domain=(-2, 2))
path = charts.line([dots.x[0], *via.x, dots.x[1]], [dots.y[0], *via.y, dots.y[1] - wait / 20])
mesh = charts.points(nodes.x + 2, 1.0)
with left:
    stack = [charts.Chart([mark], across, up, height=200) for mark in (path, mesh)]
    handles.show(stack, dots, via, nodes)
with right:
    handles.show(charts.Chart([charts.line(push.x, push.y, "Push")], "t", "u", height=200), push)
st.session_state["read"] = {"dots": dots, "via": via, "nodes": nodes, "push": push}
