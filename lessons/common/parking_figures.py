"""The parking cart, drawn."""

from lessons.common.parking import SCENE, Motion
from pbf_core.plotting.styles import StyleLike
from ui import scenes


def run(motion: Motion, label: str, style: StyleLike) -> scenes.Run:
    return scenes.Run(motion.t, {"x": motion.x, "v": motion.v, "u": motion.u}, label, style=style)


def show_carts(*runs: scenes.Run) -> None:
    """The first is solid, and the others are ghosts."""
    scenes.show(list(runs), SCENE, key="cart", height=110, size=(720, 110))
