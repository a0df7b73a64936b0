"""The drawing of a cart on a track, for the lessons' scenes. docs/scenes.md gives the format."""

STRIP = (760, 110)  # pixels: wide and low, to stand above a chart


def on_track(position: str, low: float, high: float, goal: float, most_push: float) -> str:
    """The track runs from `low` to `high`. An arrow's length compares the push with `most_push`."""
    span = high - low
    return f"""
view = {{ x = [{low}, {high}], y = [{-0.035 * span}, {0.11 * span}] }}
ground = {{ at = 0 }}
ruler = {{ at = 0 }}
flag = {{ at = [{goal}, 0], label = "goal" }}
cart = {{ at = ["{position}", 0], size = {0.1 * span} }}
push = {{ shape = "arrow", at = "cart", vector = ["u", 0], scale = {0.15 * span / most_push} }}
"""
