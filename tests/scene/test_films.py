"""Films put things where the mathematics says, and say what is wrong with a solve."""

import io
import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import pbf_core as pbf
from pbf_core import catalog, scene
from pbf_core.cli import main
from pbf_core.problem.scene.vocabulary import SHAPES
from pbf_core.scene import Run
from pbf_core.scene.scripts import scene_for

T = np.linspace(0, 2, 41)
VIEW = "view = { x = [0, 4.8], y = [0, 2] }\n"  # 100 pixels to a unit
PHYSICAL = """aly_chan brachistochrone bryson_denham cart_pole catalyst_mixing dynamic_soaring
fuller gas_oil goddard hanging_chain obstacle_above obstacle_below orbit_raising pendulum_a
pendulum_b pendulum_c reorientation shuttle_reentry singular_quadratic
singular_regulator van_der_pol"""
PHYSICAL = PHYSICAL.split()


def places(film, fraction):
    """Of each ball, in the units of VIEW."""
    found = re.findall(r'<g transform="translate\((\S+) (\S+)\)"><circle', film.svg(fraction))
    return [(round(float(x) / 100, 3), round(2 - float(y) / 100, 3)) for x, y in found]


def texts(film, fraction=None):
    root = ElementTree.fromstring(film.svg(fraction))
    return [each.text for each in root.iterfind(".//{*}text")]


def test_parts_are_where_their_formulas_say():
    drawing = """
        let = { half = "x/2" }
        rod = { from = ["half", 0], by = [0, "l"] }
        bob = { at = "rod" }
        ball = { at = ["x'", "x(1) + integral(x) - max(x) + 1"] }
    """
    run = Run(T, {"x": lambda t: t**2})
    film = scene.film(run, VIEW + drawing, constants={"l": 1.5})
    assert places(film, 0.5) == [(0.5, 1.5), (2, 0.667)]
    assert places(film, 1) == [(2, 1.5), (4, 0.667)]


def test_families_tables_delays_and_phases_can_be_drawn():
    problem = pbf.loads(f"""
        states = ["y[1..N]"]
        time = [0, 2]
        minimize = "0"
        subject_to = ["y[i]' = i*k for i in 1..N", "y[i](0) = 0 for i in 1..N"]
        [constants]
        N = 2
        [tables]
        ramp = {{ x = [0, 4], y = [0, 2], interpolation = "linear" }}
        [[phase]]
        until = 1
        constants = {{ k = 1 }}
        [[phase]]
        constants = {{ k = 0.5 }}
        [scene]
        {VIEW}
        ball = {{ at = ["y[i]", "k"], each = "i in 1..N" }}
        late_ball = {{ at = ["y[1](t - 1)", "ramp(y[2])"] }}
    """)
    film = scene.film(pbf.solve(problem, elements=2, degree=2))
    assert places(film, 1) == [(1.5, 0.5), (3, 0.5), (1, 1.5)]
    assert places(film, 0.25)[:2] == [(0.5, 1), (1, 1)]


def test_ghosts_share_one_clock_and_a_bad_one_is_marked():
    slow, quick = Run(T, {"x": T}, "Slow"), Run(T / 2, {"x": T}, "Quick", "lgr", "inaccurate")
    wild = Run(T * 1e9, {"x": T * np.nan}, "Wild", 2, "failed")
    film = scene.film([slow, quick, wild], VIEW + 'ball = { at = ["x", 1] }')
    assert places(film, 0.5)[1:] == [(2, 1), (1, 1)]
    assert texts(film, 0.5) == ["t = 1.00", "Slow", "Quick (inaccurate)", "Wild (failed)"]
    assert 'stroke="#e0600a" stroke-width="2.0" r="11" fill-opacity="0.1"' in film.svg()
    assert '<g opacity="0">' in film.svg()


def test_the_real_system_keeps_the_jump_of_a_state_sharp():
    solution = pbf.solve(pbf.load("bouncing_ball"))
    just_after = np.array([solution.parameters["t1"] + 1e-5])
    real = scene.real_system(solution)
    speed = np.interp(just_after, real.times, real.functions["v"])
    assert speed == pytest.approx(solution.evaluate("v", just_after), rel=1e-4)


def test_the_real_system_shows_a_cheat_miss_its_target():
    """A soft penalty lets x' exceed the constant u, which really moves x by just u."""
    problem = pbf.loads(f"""
        states = ["x"]
        controls = ["u"]
        time = [0, 1]
        minimize = "integral(u^2)"
        subject_to = ["x' = u", "x(0) = 0", "x(1) = 4"]
        [scene]
        {VIEW}
        ball = {{ at = ["x", 1] }}
    """)
    honest = pbf.solve(problem, method="lgr", elements=1)
    cheat = pbf.solve(problem, elements=1, omega=0.5)
    film = scene.film([honest, cheat])
    start, push = cheat.evaluate("x", 0), cheat.evaluate("u", 0.5)
    real, claimed, _ = (x for x, _ in places(film, 1))
    assert real == pytest.approx(start + push, abs=2e-3) and claimed - real > 0.5
    assert film.legend[-1].label == "Real system under PBF’s control"
    assert scene.film(honest).legend[-1].label == "Real system (agrees)"
    assert len(places(scene.film(honest), 1)) == 1


def test_text_stays_text():
    words = '<script>alert("{}")</script> & $x$'
    drawing = {"ball": {"at": [0, 0], "label": words}, "description": words + "\x01"}
    assert texts(scene.film(Run(T, {}), drawing))[0] == words


def test_a_handle_knows_how_its_constants_move_it():
    drawing = VIEW + 'ball = { at = [0, 0] }\nhandle = { at = ["a + 2*b", "b"] }'
    (handle,) = scene.film(Run(T, {}), drawing, constants={"a": 1, "b": 0.5}).handles
    assert handle.place == pytest.approx(200 + 150j)
    assert handle.slopes == pytest.approx((100, 200 - 100j))


@pytest.mark.parametrize("size", [1e-9, 1, 1e12])
def test_a_fitted_view_holds_the_whole_motion(size):
    run = Run(T, {"x": size * (5 + T), "y": size * np.sin(3 * T)})
    film = scene.film(run, 'ball = { at = ["x", "y"] }')
    x, y = np.array([places(film, at)[0] for at in np.linspace(0, 1, 21)]).T
    down = 200 - 100 * y
    assert 10 < down.min() < 30 and film.height - 30 < down.max() < film.height - 10
    assert x.min() > 0.1 and x.max() < 4.7


def test_a_picture_is_no_taller_than_its_parts_need():
    run = Run(T, {"x": T})
    assert scene.film(run, 'gauge = { value = "x" }').height == 42
    lone = scene.film(run, "ball = { at = [7, 7] }")
    assert lone.height == 80 and places(lone, 0) == [(2.4, 1.6)]


@pytest.mark.parametrize("x", [T, 0 * T, np.where(T > 1, np.nan, T), 1e200 * T], ids=range(4))
def test_every_shape_draws_whatever_the_solver_gives(x):
    examples = {
        "number": "x", "point": ["x", "x^2"], "vector": ["x", 1], "size": "x", "flag": True,
        "points": [[0, 0], ["x", 1], [1, "x"]], "text": "a", "attitude": ["x", "x", 0],
    }  # fmt: skip
    for name, shape in SHAPES.items():
        if name in ("handle", "curve"):
            continue
        spare = {key for group in shape.needs for key in group[1:]} | {"width"}
        keys = {key: kind for key, kind in shape.keys.items() if key not in spare}
        part = {key: examples[kind] for key, kind in keys.items() if kind in examples}
        film = scene.film([Run(T, {"x": x}), Run(T, {"x": T})], {name: part, "frames": 5})
        data = json.dumps([each.data() for each in film.elements], allow_nan=False)
        assert not re.search(r"\b(nan|inf)\b", data), name
        assert len(ElementTree.fromstring(film.svg(key=False)).findall(".//*")) > 4, name


@pytest.mark.parametrize("name", [n for n in catalog.names() if pbf.load(n).scene or n in PHYSICAL])
def test_each_physical_problem_has_a_scene_that_moves(name):
    problem = pbf.load(name)
    rising = {each: lambda t: 0.3 + t / 4 for each in problem.model.functions}
    parameters = dict.fromkeys(problem.parameters, 2.0)
    film = scene.film(Run(T, rising, parameters=parameters, problem=problem))
    assert film.svg(0, key=False) != film.svg(1, key=False)
    assert scene_for([], problem, None, {}).description
    for handle in film.handles:
        assert handle.constants.keys() <= problem.ranges.keys()
        assert 0 < handle.place.real < film.width and 0 < handle.place.imag < film.height


def test_the_command_writes_an_animation(tmp_path, capsys):
    text = pbf.load("bryson_denham").text.replace("[scene]", "[scene]\nseconds = 0.5")
    (tmp_path / "cart.toml").write_text(text, encoding="utf-8")
    solve = ["solve", str(tmp_path / "cart.toml"), "--elements", "8", "--animation"]
    assert main([*solve, str(tmp_path / "cart.gif")]) == 0
    animation = Image.open(io.BytesIO((tmp_path / "cart.gif").read_bytes()))
    assert animation.n_frames == 10 and animation.width == 960
    assert main([*solve, str(tmp_path / "cart.mp4")]) == 2
    assert main(["solve", "hypersensitive", "--animation", str(tmp_path / "none.gif")]) == 2
    assert re.search("must end in .gif.*no \\[scene\\]", capsys.readouterr().err, re.DOTALL)
