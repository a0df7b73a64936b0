"""The home page: ringing beside PBF, and three ways into the course."""

import streamlit as st

from lessons.common import figures, ringing
from lessons.kit import contents, markup
from ui import charts, controls, frame, solving

frame.start("", "PBF Lab: optimal control, computed live")

frame.prose("What is the best way to push a cart? A standard method and PBF each give an answer.")
# The controls come first for the keyboard, and the style puts them under the figure.
opening = st.container(key="opening", gap="xsmall")
with opening.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    rivals = {method: charts.METHOD_LABELS[method] for method in ("lgr", *ringing.METHODS[:2])}
    rival = controls.choice("Standard method", "method", "lgr", rivals)
    elements = controls.steps("Elements in the mesh", "elements", 20, ringing.ELEMENTS)

pair = solving.solve_all([ringing.case(method, elements) for method in (rival, "pbf")])
for column, solution in zip(opening.columns(2), pair, strict=True):
    with column:
        charts.stack(
            [figures.ringing_panel(solution, 170), figures.ringing_residuals([solution], 70)]
        )

st.html(contents.ways_in(frame.presenting()))
ABOUT = (
    "[[Optimal control]] finds the best way to steer something. Above, two methods look for the "
    "best push on a cart, live, with the same [[optimiser]]. The exact answer is the thick grey "
    "curve, and the *error* is the distance from it. The three standard methods, such as [[LGR]], "
    "are kinds of [[collocation]]. They check the equations of motion at a few instants, and here "
    "their answers swing wildly, or [[ring|ringing]], however finely you cut time into "
    "[[elements]]. The **Penalty-Barrier Finite element method** (PBF) charges for breaking the "
    "equations at any time. The lower charts show the [[residual]], which is by how much each "
    "answer breaks them. "
    "[[lesson:ringing]] tells the whole story."
)
frame.prose(markup.fill(ABOUT, str))

st.header("The course", anchor=False)
st.html(contents.lessons(frame.presenting()))
if not frame.presenting():
    st.html(contents.ANSWERS)
st.html(f"<style>{contents.STYLE}</style>")

st.header("The laboratory", anchor=False)
TOOLS = {
    "gallery": "Browse the problems, from rockets to bees.",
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
