"""What a view must do in the room: fit the projector, suit a phone, and serve keyboard and reader.

Each check takes a visitor who is on the view, and gives its complaints.
"""

import re

from axe_playwright_python.sync_playwright import Axe

from tests.browser.driving import CHARTS
from ui import address

PROJECTOR = {"width": 1280, "height": 720}
PHONE = {"width": 390, "height": 760}
# Presentation mode enlarges type by 21/16, so at this zoom it is still larger than on a laptop.
SMALLEST_ZOOM = 0.8
MOST_TAB_STOPS = 8

_FIT = """() => {
  const find = name => document.querySelector(name), main = find('[data-testid="stMain"]');
  const bar = find('nav.script'), parts = ['.st-key-lesson-main', '.st-key-lesson-side'].map(find);
  const foot = Math.max(...parts.map(part => part.getBoundingClientRect().bottom));
  return {
    under: foot - bar.getBoundingClientRect().top,
    scroll: Math.max(main.scrollHeight - main.clientHeight, main.scrollWidth - main.clientWidth,
                     bar.scrollWidth - bar.clientWidth),
    zooms: parts.map(part => Number(part.style.zoom || 1)),
  };
}"""
_ON_A_PHONE = """() => {
  const find = name => document.querySelector(name), main = find('[data-testid="stMain"]');
  const controls = find('.st-key-lesson-controls > *'), hidden = [];
  const charts = document.querySelectorAll(
    '.st-key-lesson-figure :is([data-testid="stVegaLiteChart"], .stBidiComponent)');
  for (const [place, chart] of controls ? [...charts].entries() : []) {
    chart.scrollIntoView({block: 'start'});
    const {top, bottom} = controls.getBoundingClientRect();
    if (top < 0 || bottom > innerHeight + 1) hidden.push(place + 1);
  }
  main.scrollTo(0, 0);
  return {hidden, wide: main.scrollWidth - main.clientWidth};
}"""
_WHERE_FOCUS_IS = """() => ['controls', 'figure'].find(
  part => document.activeElement.closest(`.st-key-lesson-${part}`))"""


def move_to(visitor, url, preset):
    """Go as the app's own links do, which spares loading it again."""
    href = address.link(url, preset)
    visitor.page.evaluate(
        "href => { history.pushState({}, '', href); dispatchEvent(new PopStateEvent('popstate')) }",
        href,
    )
    return visitor.settle()


def fit(visitor):
    """In presentation mode."""
    found = visitor.page.evaluate(_FIT)
    if found["under"] > 1 or found["zooms"] != [1, 1]:  # the frame may still be fitting it
        found = visitor.settle().page.evaluate(_FIT)
    complaints = [
        f"the {part} had to shrink to {zoom:.0%}"
        for part, zoom in zip(("figure", "controls"), found["zooms"], strict=True)
        if zoom < SMALLEST_ZOOM
    ]
    if found["under"] > 1:
        complaints.append(f"{found['under']:.0f} px lie under the script's bar")
    if found["scroll"] > 1:
        complaints.append(f"it scrolls by {found['scroll']} px")
    return complaints


def zoom(visitor):
    return min(visitor.page.evaluate(_FIT)["zooms"])


def phone(visitor):
    found = visitor.page.evaluate(_ON_A_PHONE)
    complaints = [f"the main control is out of sight of chart {n}" for n in found["hidden"]]
    return complaints + ([f"{found['wide']} px too wide"] if found["wide"] > 1 else [])


def tab_stops(visitor):
    """How many presses of Tab lead from the top of the page to the first control."""
    page = visitor.page
    wanted = "controls" if page.locator(".st-key-lesson-controls > *").count() else "figure"
    page.evaluate("with (document.body) { tabIndex = -1; focus(); removeAttribute('tabindex') }")
    for presses in range(1, 60):
        page.keyboard.press("Tab")
        if page.evaluate(_WHERE_FOCUS_IS) == wanted:
            return presses
    return 60


def keyboard(visitor):
    stops = tab_stops(visitor)
    return [f"the main control is Tab stop {stops}"] if stops > MOST_TAB_STOPS else []


def axe(visitor):
    """Every rule that axe-core runs by default: WCAG A and AA, and its best practices."""
    violations = Axe().run(visitor.page).response["violations"]
    return [
        f"axe {rule['id']} ({len(rule['nodes'])}): {rule['nodes'][0]['html'][:160]}"
        for rule in violations
    ]


def names(visitor):
    """Names in the browser's accessibility tree that hold TeX or Markdown, and unnamed charts."""
    tools = visitor.page.context.new_cdp_session(visitor.page)
    nodes = tools.send("Accessibility.getFullAXTree")["nodes"]
    tools.detach()
    said = {node.get("name", {}).get("value", "") for node in nodes if not node["ignored"]}
    raw = re.compile(r"\$.+\$|\\[a-zA-Z]{2}|\*\*\w.*\*\*|\]\(\./")
    unnamed = visitor.page.locator(
        f'{CHARTS}:not([aria-label], :has([role^="graphics-doc"][aria-label]))'
    ).count()
    return [f"a name holds markup: {name[:80]}" for name in sorted(said) if raw.search(name)] + (
        [f"{unnamed} charts have no name"] if unnamed else []
    )
