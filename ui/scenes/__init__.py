"""Scenes on a page. See docs/scenes.md.

    scenes.show(solutions)                      # the problem's own [scene]
    scenes.show([scenes.Run(t, {"x": x}, "You")], 'cart = { at = ["x", 0] }')

Every chart on the page whose x axis is time gets a cursor that follows the scene's clock.
"""

from pbf_core.scene import Film, Run
from ui.scenes.player import play, show, still_of

__all__ = ["Film", "Run", "play", "show", "still_of"]
