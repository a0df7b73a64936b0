"""The [scene] table: what it keeps, what it refuses, and what it leaves alone."""

import pickle
import re
from pathlib import Path

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core import catalog, scene
from pbf_core.catalog import former
from pbf_core.problem.scene import vocabulary
from pbf_core.sharing import links
from pbf_core.storage.fields import Field
from pbf_core.storage.stored_problem import is_same_problem

DOCS = Path(__file__).parents[2] / "docs"
DOC = (DOCS / "scenes.md").read_text(encoding="utf-8")
MOVE = """
states = ["x"]
controls = ["u"]
time = [0, 1]
minimize = "integral(u^2)"
subject_to = ["x' = u", "x(0) = 0", "x(1) = d"]
[constants]
d = 2
e2 = 1
e3 = 1
[scene]
"""


def test_a_scene_stays_with_its_problem(tmp_path):
    problem = pbf.loads(MOVE + 'cart = { at = ["x", 0] }').with_constants(d=3).with_guess(u=1)
    pbf.save(pbf.solve(problem, elements=1), tmp_path / "result.json")
    copies = (
        pbf.loads(links.unpack(links.pack(problem.text))),
        pickle.loads(pickle.dumps(problem)),
        pbf.open_result(tmp_path / "result.json").problem,
    )
    assert all(dict(copy.scene) == {"cart": {"at": ["x", 0]}} for copy in copies)


def test_a_scene_changes_neither_the_solve_nor_the_exact_solution():
    drawn = pbf.load("bryson_denham")
    bare = pbf.loads(drawn.text.partition("[scene]")[0])
    assert bare == drawn and drawn.scene and not bare.scene
    assert catalog.exact_solution(bare) is catalog.exact_solution(drawn) is not None
    first, second = (pbf.solve(each, elements=4).trajectory for each in (bare, drawn))
    assert np.array_equal(first.coefficients, second.coefficients)


@pytest.mark.parametrize("name", former.FILES)
def test_a_released_text_is_still_the_catalogue_s_problem(name):
    old, new = pbf.load(former.FILES[name]), pbf.load(name)
    assert is_same_problem(Field({"text": old.text}), new)
    added = (new.constants.keys() - old.constants.keys()).pop()
    assert not is_same_problem(Field({"text": old.text}), new.with_constants(**{added: 1.5}))
    optima = [[each.objective for each in catalog.exact.exact_solutions(p)] for p in (old, new)]
    assert optima[0] == optima[1] and bool(optima[0]) == (name != "cart_pole")
    then, now = (pbf.solve(each, elements=6, degree=3) for each in (old, new))
    assert now.objective == pytest.approx(then.objective, rel=1e-9)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('a = { shape = "rockit", at = [0, 0] }', 'Did you mean "rocket"'),
        ("thing = { at = [0, 0] }", "say what it is.*The shapes are aeroplane"),
        ('a = { type = "ball", at = [0, 0] }', 'write "shape" in place of "type"'),
        ('cart = { position = ["x", 0] }', 'not a key of a cart. Did you mean "at"'),
        ('ball = { at = ["x", 0], radius = 1 }', 'Did you mean "size"'),
        ('cart = { at = ["xx", 0] }', 'Line 12.*"xx" is not declared.*in "cart" of'),
        ('cart = { at = ["x +", 0] }', 'Line 12, in "x \\+"'),
        ('cart = { at = "x" }', "must be a point"),
        ('cart = { at = ["x"] }', "two values"),
        ("cart = { size = 1 }", 'needs "at"'),
        ("rod = { from = [0, 0], to = [1, 1], by = [1, 1] }", "but only one"),
        ('cart = { at = [0, 0] }\nrod = { from = "crat", to = [1, 1] }', 'Did you mean "cart"'),
        ('cart = { at = [0, 0], color = "gren" }', 'Did you mean "green"'),
        ('cart = { at = [0, 0], color = "url(#a)" }', "is not a colour"),
        ('cart = { at = [0, 0], trail = "yes" }', "true or false"),
        ('cart = ["x", 0]', "a part is a table"),
        ("second = 3", 'Did you mean "seconds"'),
        ("frames = 5000\ncart = { at = [0, 0] }", "from 2 to 1000"),
        ('view = { x = [0, "x"] }', "cannot vary with time"),
        ("view = { x = [0, 1] }", "draws nothing"),
        ('let = { x = "1" }', "declared twice"),
        ('handle = { at = ["x", 0] }', "by constants alone"),
        ("handle = { at = [1, 0] }", "one or two constants"),
        ('handle = { at = ["d + e2", "e3"] }', "one or two constants"),
        ('handle = { at = ["d", 0], moves = "e2" }', "must depend on e2"),
        ('curve = { at = ["t", "x"], over = [0, 1] }', 'use shape = "path"'),
        (f'label = {{ at = [0, 0], text = "{"a" * 121}" }}', "limit is 120"),
        ('ball = { at = ["i", 0], each = "i in 1..400" }', "limit is 300"),
        ('frames = 1000\nball = { at = ["i", 0], each = "i in 1..99" }', "limit is 100,000"),
        ("cart = { at = [\"__import__('os')\", 0] }", "Line 12"),
    ],
)
def test_a_mistake_is_named(line, message):
    with pytest.raises(pbf.ProblemError, match=message):
        pbf.loads(MOVE + line)


def test_the_tutorial_s_scene_draws():
    tutorial = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    problem, *later = re.findall("```toml\n(.*?)```", tutorial, re.DOTALL)
    drawn = pbf.loads(problem + next(block for block in later if "[scene]" in block))
    assert scene.film(pbf.solve(drawn, elements=2)).handles[0].constants == {"d": 1}


def test_the_page_on_scenes_is_true(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    crane = pbf.solve(pbf.loads(re.search("```toml\n(.*?)```", DOC, re.DOTALL)[1]), elements=8)
    assert [handle.constants for handle in scene.film(crane).handles] == [{"d": 4}]
    for code in re.findall("```python\n(.*?)```", DOC, re.DOTALL):
        exec(code, {})
    assert "Trapezoidal" in (tmp_path / "cart.svg").read_text(encoding="utf-8")
    keys = {key for shape in vocabulary.SHAPES.values() for key in shape.keys}
    words = {*vocabulary.SHAPES, *vocabulary.COLORS, *keys}
    assert [word for word in words if not re.search(f"`{word}[` ]", DOC)] == []
    limits = [value for name, value in vars(vocabulary).items() if name.startswith("MOST_")]
    assert all(f"| {limit:,} |" in DOC for limit in limits)
