import re
from xml.etree import ElementTree

import pbf_core as pbf
from pbf_core import catalog, gallery
from pbf_core.gallery.drawing import picture
from tests.app.running import open_page, query


def opened(app):
    html = "".join(each.proto.body for each in app.get("html"))
    return re.findall(r'<li><a href="\./explorer\?problem=(\w+)', html)


def test_the_pictures_are_current_and_small():
    stale = [name for name in catalog.names() if not gallery.is_current(name)]
    assert not stale, "Run `python -m pbf_core.gallery`."
    files = list(gallery.FOLDER.iterdir())
    assert {file.stem for file in files} == set(catalog.names())
    assert sum(file.stat().st_size for file in files) < 8000 * len(files)


def test_a_problem_without_a_scene_shows_its_curves_in_both_themes():
    svg = picture(pbf.solve(pbf.load("two_delays"), elements=6))
    assert [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")] == ["x", "u"]
    assert '[fill="#ffffff"]{fill:#0e1117}' in svg and '[fill="#31333f"]{fill:#fafafa}' in svg


def test_the_filters_choose_the_cards_and_live_in_the_url():
    app = open_page("gallery")
    assert sorted(opened(app)) == sorted(catalog.names())
    app.selectbox("field").set_value("biology").run()
    app.selectbox("topic").set_value("delays").run()
    assert query(app) == {"field": "biology", "topic": "delays"}
    assert opened(app) == ["delayed_harvest"]


def test_filters_that_leave_nothing_say_where_to_look():
    app = open_page("gallery", field="energy", topic="delays")
    assert not opened(app) and "Biology" in app.info[0].value
