"""The experiments of the paper's section 5, recomputed beside its own figures."""

import streamlit as st

from pbf_core import catalog, paper
from ui import controls, frame, solving, text
from ui.explore import explorer_preset
from ui.paper_charts import typeset
from ui.paper_report import show_report

frame.start("paper")
titles = {name: f"{each.section} {each.title}" for name, each in paper.EXPERIMENTS.items()}
picker, source = st.columns([2, 3], vertical_alignment="bottom")
with picker:
    name = controls.choice("Experiment", "experiment", next(iter(titles)), titles, kind="menu")
with source:
    frame.caption(
        "Neuenhofen and Kerrigan, *Dynamic Optimization with Convergence Guarantees*. "
        + paper.MISSING_PLOTS
    )
experiment = paper.EXPERIMENTS[name]
frame.prose(text.plain(typeset(experiment.setup)))

cases = experiment.cases()
requested: set[str] = st.session_state.setdefault("_experiments_requested", set())
if experiment.is_quick or name in requested:
    solutions = solving.solve_all([(case.problem, case.options) for case in cases])
    show_report(experiment.report(solutions))
    if cases:
        first = cases[0]
        source_name = next(
            n for n in catalog.names() if catalog.entry(n).title == first.problem.title
        )
        finest = next(case for case in reversed(cases) if case.label == first.label)
        preset = explorer_preset(source_name, finest.options) | {"methods": ["pbf", "lgr"]}
        frame.page_link("explorer", "Vary this problem in the Explorer", preset)
    frame.caption(f"The same in a terminal: `pbf reproduce {name}`")
else:
    st.info(f"This experiment takes {len(cases)} solves, so it runs on request.")
    controls.button("Run the experiment", lambda: requested.add(name), type="primary")
