"""One problem over a grid of one or two settings."""

import streamlit as st

import pbf_core as pbf
from ui import controls, frame, layout, text
from ui.sharing import downloads, uploads
from ui.sharing.actions import solve_settings
from ui.sharing.source import SOURCE_PARAMETERS, Source, from_url
from ui.study import examples, form, progress, views

form.restore()
frame.start("study")
source = from_url(form.DEFAULT_PROBLEM)
saved: pbf.Sweep | None = uploads.opened(pbf.Sweep)

with st.container(horizontal=True, vertical_alignment="center"):
    form.problem_menu(source)
    examples.menu()
    if not frame.presenting():
        uploads.open_button()
        frame.page_link("workbench", "Edit this problem", source.preset() | solve_settings())

axes_row = st.container()
results, side = layout.results_and_controls()
run = None
constants: dict[str, float] = {}
if saved is None:
    try:
        problem = source.load()
        with axes_row:
            typed = form.axis_controls(problem)
        with side:
            options, constants, warm = form.fixed_controls(problem, source, list(typed))
        plan = form.build_plan(problem.with_constants(**constants), typed, options, warm)
    except pbf.ProblemError as error:
        progress.abandon()
        results.error(text.plain(str(error)), icon=":material/error:")
        st.stop()
    run = progress.run_of(plan)
    sweep = run.sweep()
else:
    progress.abandon()
    sweep, source = saved, Source.of(saved.problem)
    with side:
        st.info("These points come from the saved file.", icon=":material/inventory_2:")
        controls.preset_button("Solve again", {uploads.SAVED: None}, reset=False, width="stretch")


def destination(index: int) -> tuple[str, dict[str, object]]:
    moved = constants | sweep.plan.constants_at(index)
    return source.solve_view(sweep.plan.options_at(index), moved)


with results:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        view = views.choose(sweep)
        is_solving = progress.status_line(run, sweep)
    with st.container(key=f"view-{view}", gap="xsmall"):
        offered = views.show(view, sweep, destination)
    views.single_runs(sweep, destination)
    with st.expander("The problem"):
        st.latex(sweep.problem.latex())
with side:
    downloads.menu(sweep.problem.title, lambda: offered)
    controls.reset_button(keep=SOURCE_PARAMETERS, width="stretch")
if run and is_solving:
    progress.follow(run, sweep)
