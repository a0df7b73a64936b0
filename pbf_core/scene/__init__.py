"""Moving pictures of a solution, from the [scene] table of its problem. See docs/scenes.md.

    film = scene.film(solution)
    film.svg(), film.png(), film.gif()

A film is SVG elements whose attributes are sampled over time. The app's player only moves them.
"""

from pbf_core.scene.composing import film
from pbf_core.scene.films import Film, Handle
from pbf_core.scene.runs import Run, real_system
from pbf_core.scene.saving import check_output, save

__all__ = ["Film", "Handle", "Run", "check_output", "film", "real_system", "save"]
