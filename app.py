"""The home page: ringing beside PBF, and the way into the course."""

import streamlit as st

from lessons.common import figures, ringing
from ui import charts, controls, frame, solving
from ui.course import COURSE

frame.start("", "PBF Lab: optimal control, computed live")

figure = st.container()
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    rivals = {method: charts.METHOD_LABELS[method] for method in ("lgr", *ringing.METHODS[:2])}
    rival = controls.choice("Standard method", "method", "lgr", rivals)
    elements = controls.steps("Elements in the mesh", "elements", 20, ringing.ELEMENTS)
    if controls.button("Start the course", type="primary", icon=":material/school:"):
        frame.go(COURSE[0].slug)

pair = solving.solve_all([ringing.case(method, elements) for method in (rival, "pbf")])
for column, solution in zip(figure.columns(2), pair, strict=True):
    with column:
        charts.stack(
            [figures.ringing_panel(solution, 230), figures.ringing_residuals([solution], 90)]
        )

frame.prose(
    "Both sides solve the same problem, live, with the same optimiser. The exact control is the "
    "thick grey curve. The standard method, collocation, checks the differential equations at a "
    "few points, and here its answer *rings* however fine you make the mesh. The **Penalty-Barrier "
    "Finite element method** (PBF) charges for breaking the equations at any time. The lower "
    "charts show by how much each answer breaks them."
)

st.html("<style>.stColumn .stPageLink { margin-left: -0.5rem; }</style>")
st.header("The course", anchor=False)
frame.prose(
    f"{len(COURSE)} short lessons. You need calculus and differential equations, and nothing else."
)
for row in range(0, len(COURSE), 3):
    for column, lesson in zip(st.columns(3, border=True), COURSE[row : row + 3], strict=False):
        with column.container(gap="xxsmall"):
            frame.page_link(lesson.slug, f"**{lesson.label}**")
            frame.caption(lesson.summary)

st.header("The laboratory", anchor=False)
TOOLS = {
    "explorer": "Pick a problem and a method, and move the sliders.",
    "workbench": "Type in a problem of your own.",
    "study": "Sweep a setting and chart what changes.",
    "paper": "The paper's experiments, recomputed.",
}
for column, (url, summary) in zip(st.columns(len(TOOLS), border=True), TOOLS.items(), strict=True):
    with column.container(gap="xxsmall"):
        frame.page_link(url)
        frame.caption(summary)
frame.caption(
    "The method comes from Neuenhofen and Kerrigan, *Dynamic Optimization with Convergence "
    "Guarantees*, which the lessons call the paper."
)
