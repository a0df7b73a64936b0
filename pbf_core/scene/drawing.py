"""Draws the parts of a scene for one run, and finds the camera that shows them."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.plotting.styles import style
from pbf_core.problem import ProblemError
from pbf_core.problem.scene import Part, Scene
from pbf_core.problem.scene.formulas import Formula
from pbf_core.problem.scene.reading import formulas_in
from pbf_core.scene import shapes, surroundings
from pbf_core.scene.camera import Camera, Span
from pbf_core.scene.elements import Element, element, moving, words
from pbf_core.scene.figures import figure
from pbf_core.scene.runs import Run
from pbf_core.scene.stage import Pen, Stage

_DRAWERS: dict[str, Callable[[Pen], list[Element]]] = {
    draw.__name__: draw
    for draw in (
        *(shapes.ball, shapes.circle, shapes.box, shapes.polygon, shapes.line, shapes.arrow),
        *(shapes.rod, shapes.spring, shapes.damper),
        *(shapes.path, shapes.trail, shapes.chain, shapes.curve),
        *(surroundings.ground, surroundings.ceiling, surroundings.wall, surroundings.water),
        *(surroundings.ruler, surroundings.label),
    )
}
_CURVE_POINTS = 200
_MARGIN = 10  # pixels
_LOWEST, _TALLEST = 0.25, 0.75  # a picture's height over its width
_TURN, _TILT = 0.5, 0.45


class Take:
    """The values of a scene's formulas along one run."""

    def __init__(
        self, scene: Scene, run: Run, constants: Mapping[str, float], times: Floats
    ) -> None:
        self.scene, self.run, self.constants = scene, run, constants
        formulas = set(formulas_in([scene.view, *(part.values for part in scene.parts)]))
        self.values = self._at(formulas, np.clip(times, *run.horizon))
        self._curves = {}
        for part in scene.parts:
            if part.shape == "curve":
                low, high = (self.values[each][0] for each in part.values["over"])
                along = np.linspace(low, high, _CURVE_POINTS)
                self._curves[part.name] = self._at(set(part.values["at"]), along)

    def _at(self, formulas: set[Formula], times: Floats) -> dict[Formula, Floats]:
        return self.scene.calculator.values(formulas, self.constants, self.run, times)

    def stage(self, camera: Camera, is_ghost: bool = False) -> Stage:
        return Stage(camera, self.values, style(self.run.style), is_ghost)

    def draw(self, stage: Stage) -> tuple[list[list[Element]], list[Element]]:
        """The elements of each part, and the labels, which go on top of them all."""
        layers: list[list[Element]] = []
        labels: list[Element] = []
        for part in self.scene.parts:
            pen = Pen(stage, part)
            if part.shape == "handle":
                pen.stands(pen.point("at"), 8)
            if part.shape in ("handle", "gauge"):
                layers.append([])
                continue
            if part.shape == "curve":
                stage.values = self.values | self._curves[part.name]
            drawn = _DRAWERS.get(part.shape, figure)(pen)
            stage.values = self.values
            if pen.given("trail"):
                drawn = shapes.trail_of(pen, stage.places[part.name]) + drawn
            layers.append(self._faded(part, drawn) if part.follows or not stage.is_ghost else [])
            if "label" in pen and not stage.is_ghost:
                labels += self._faded(part, [_label(pen)], see_through=False)
        return layers, labels

    def _faded(self, part: Part, drawn: list[Element], see_through: bool = True) -> list[Element]:
        """A part is hidden while its `when` is not positive, or its place is not a number."""
        opacity = np.ones(1)
        if part.shape not in ("curve", "path", "trail", "chain"):
            for formula in formulas_in(part.values):
                opacity = opacity * np.isfinite(self.values[formula])
        if "when" in part.values:
            opacity = opacity * (self.values[part.values["when"]] > 0)
        if "opacity" in part.values and see_through:
            opacity = opacity * np.clip(np.nan_to_num(self.values[part.values["opacity"]]), 0, 1)
        if (opacity == 1).all():
            return drawn
        return [element("g", *drawn, opacity=moving("{}", opacity))]

    def camera(self, width: float, height: float | None) -> Camera:
        """Shows the view. A span that the view leaves out is fitted to what this run covers."""
        view = self.scene.view
        turn, tilt = (
            float(np.nan_to_num(self.values[view[key]][0])) if key in view else usual
            for key, usual in (("turn", _TURN), ("tilt", _TILT))
        )
        stated = [self._span(axis) for axis in "xy"]
        # Figures of a size in pixels take room that depends on the scale, so the fit is repeated.
        # It starts from so close that they take none.
        camera = Camera(width, height or width, turn, tilt, 1e30, 1e30)
        for _ in range(1 if all(stated) else 3):
            x, y = stated if all(stated) else self._covered(camera, stated)
            assert x and y
            equal = view.get("equal", True)
            shape = (y[1] - y[0]) / (x[1] - x[0]) if equal else 0.6
            # In steps, so that a page does not jump while a slider moves.
            tall = 40 * np.ceil(width * np.clip(shape, _LOWEST, _TALLEST) / 40 - 0.2)
            camera = camera.showing(x, y, equal, height or float(tall))
        return camera if any(stated) else self._centred(camera, is_free=not height)

    def _centred(self, camera: Camera, is_free: bool) -> Camera:
        """At the same scale. If its height `is_free`, it keeps no more than the parts need."""
        (left, right), (top, bottom) = self._pixels(camera)
        height = camera.height
        if is_free:
            height = min(height, 40 * float(np.ceil((bottom - top) / 40)))
        shift = complex(camera.width - left - right, height - top - bottom) / 2
        return replace(camera, height=height, origin=camera.origin + shift)

    def _pixels(self, camera: Camera) -> list[Floats]:
        """The least and greatest x, and y, that the parts cover, with a margin."""
        stage = self.stage(camera)
        self.draw(stage)
        ends = []
        for axis in range(2):
            found = np.concatenate([[], *(np.ravel(each[axis]) for each in stage.covered)])
            found = found[np.abs(found) < 1e130]
            span = [found.min() - _MARGIN, found.max() + _MARGIN] if len(found) else [0.0, 0.0]
            ends.append(np.array(span))
        return ends

    def _span(self, axis: str) -> Span | None:
        if axis not in self.scene.view:
            return None
        formulas = self.scene.view[axis]
        low, high = (float(self.values[each][0]) for each in formulas)
        if 1e-100 < high - low < 1e100:
            return low, high
        if self.scene.calculator.kinds(formulas):  # a failed solve can give anything
            return None
        raise ProblemError(
            f'In "view" of [scene]: {axis} must run from low to high, but is [{low:g}, {high:g}].'
        )

    def _covered(self, camera: Camera, stated: list[Span | None]) -> list[Span | None]:
        across, down = self._pixels(camera)
        fitted = camera.x_of(across).tolist(), camera.y_of(down)[::-1].tolist()
        spans = [given or (low, high) for given, (low, high) in zip(stated, fitted, strict=True)]
        # What has no extent one way borrows some from the other.
        widest = max(high - low for low, high in spans)
        size = max(abs(end) for span in spans for end in span)
        least = widest / 20 if widest > max(1e-9 * size, 1e-25) else max(size, 1.0)
        is_equal = self.scene.view.get("equal", True)
        return [
            (low, high)
            if high - low > (least if is_equal else 1e-9 * least + 1e-25)
            else ((low + high - least) / 2, (low + high + least) / 2)
            for low, high in spans
        ]


def _label(pen: Pen) -> Element:
    text, place = pen.given("label"), np.atleast_1d(np.asarray(pen.label_place, complex))
    half = 3.9 * len(text) if pen.label_anchor == "middle" else 0
    if pen.label_anchor == "middle":
        pen.stage.covered.append((place.real, place.imag - 10))
    # A label stays whole for as long as its part is in the picture.
    inside = np.clip(place.real, half + 3, max(pen.camera.width - half - 3, half + 3))
    x = np.where(np.abs(inside - place.real) <= half + 12, inside, place.real)
    y = np.where(place.imag > -20, np.maximum(place.imag, 14), place.imag)
    return words(text, x + 1j * y, anchor=pen.label_anchor)
