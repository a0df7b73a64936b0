"""Problems with phases, delays and data, as Python functions, each with its known optimum."""

import autograd.numpy as np

import pbf_core as pbf


def bounce(**more):
    """Two cubic arcs, minimised over the time and the speed of the impact."""
    parts = {
        "states": ["h", "v"],
        "controls": ["u"],
        "parameters": ["t1"],
        "constants": {"e": 0.7},
        "time": (0, 1),
        "running_cost": lambda at: at.u**2,
        "dynamics": lambda at: [at.v, at.u - 9.81],
        "bounds": {"h": (0, None)},
        "point_equations": lambda at: [
            *(at.h(0) - 1, at.v(0), at.h(1) - 1, at.v(1), at.h(at.t1)),
            at.after.v(at.t1) + at.e * at.before.v(at.t1),
        ],
        "phases": [{"name": "fall", "until": "t1"}, {"name": "rise"}],
        "guess": {"t1": 0.5, "h": [1, 0, 1]},
    }
    return pbf.from_functions(**parts | more), 9.086073855


def refraction(**more):
    """Snell's law. The bounds of the two phases leave y no room at the join."""
    parts = {
        "states": ["x", "y"],
        "controls": ["a"],
        "parameters": ["t1", "tf"],
        "time": (0, "tf"),
        "terminal_cost": lambda at: at.tf,
        "dynamics": lambda at: [at.speed * np.sin(at.a), at.speed * np.cos(at.a)],
        "point_equations": lambda at: [at.x(0), at.y(0), at.x(at.tf) - 7, at.y(at.tf) - 7],
        "phases": [
            {"until": "t1", "constants": {"speed": 4}, "bounds": {"y": (None, 3)}},
            {"constants": {"speed": 3}, "bounds": {"y": (3, None)}},
        ],
        "guess": {"t1": 1, "tf": 3, "a": 0.8},
    }
    return pbf.from_functions(**parts | more), 35 / 12


def push_coast_brake(fuel=0.0, **more):
    """Rest to rest over one unit. Unless fuel costs something, the coast shrinks to nothing."""
    parts = {
        "states": ["x", "v"],
        "controls": ["u"],
        "parameters": ["t1", "t2", "tf"],
        "constants": {"fuel": fuel},
        "time": (0, "tf"),
        "terminal_cost": lambda at: at.tf,
        "running_cost": lambda at: at.fuel * at.u**2,
        "dynamics": lambda at: [at.v, at.u],
        "point_equations": lambda at: [at.x(0), at.v(0), at.x(at.tf) - 1, at.v(at.tf)],
        "phases": [
            {"name": "push", "until": "t1", "bounds": {"u": (1, 1)}},
            {"name": "coast", "until": "t2", "equations": lambda at: at.u},
            {"name": "brake", "bounds": {"u": (-1, -1)}},
        ],
    }
    return pbf.from_functions(**parts | more), 2 * np.sqrt(1 + 2 * fuel)


def two_delays(**more):
    """The analytic example of Göllmann, Kern and Maurer (2009)."""
    parts = {
        "states": ["x"],
        "controls": ["u"],
        "time": (0, 3),
        "running_cost": lambda at: at.x**2 + at.u**2,
        "dynamics": lambda at: at.x_old * at.u_old,
        "point_equations": lambda at: at.x(0) - 1,
        "delays": {"x_old": ("x", 1), "u_old": ("u", 2)},
        "history": {"x": 1, "u": 0},
    }
    return pbf.from_functions(**parts | more), 2 + np.tanh(1)


def tariff(**more):
    """One unit is bought at a price that jumps from 1 to 4 at t = 0.37."""
    parts = {
        "states": ["x"],
        "controls": ["u"],
        "time": (0, 1),
        "running_cost": lambda at: np.where(at.t < 0.37, 1.0, 4.0) * at.u**2,
        "dynamics": lambda at: at.u,
        "point_equations": lambda at: [at.x(0), at.x(1) - 1],
        "breaks": [0.37],
    }
    return pbf.from_functions(**parts | more), 1 / (0.37 + 0.63 / 4)


COOLING = {
    "t": [0, 1.5, 4, 7, 11, 16.5, 22, 30],
    "y_obs": [89.2, 81.9, 69.4, 58.9, 46.5, 37.6, 30.4, 25.9],
}


def cooling(**more):
    """The optimum is SciPy's, on the closed form."""
    parts = {
        "states": ["y"],
        "parameters": ["k", "room"],
        "time": (0, 30),
        "dynamics": lambda at: -at.k * (at.y - at.room),
        "data": COOLING,
        "misfits": lambda at: at.y - at.y_obs,
        "guess": {"k": 0.2, "room": 20},
    }
    return pbf.from_functions(**parts | more), 2.0093041598
