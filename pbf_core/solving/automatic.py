from dataclasses import replace
from pbf_core.solving.fixed_mesh import solve_on_mesh


def solve_automatically(model, options, monitor, start):
    return (*solve_on_mesh(model, replace(options, elements=100), monitor, start), ())
