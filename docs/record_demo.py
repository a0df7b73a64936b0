"""Record the README's moving picture, docs/demo.gif, from the real app in Chromium.

    python -m docs.record_demo

Each frame is a screenshot taken once the page has settled. So the picture is the same on a busy
machine as on an idle one, and says nothing about speed.
"""

import io
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from tests.browser.driving import Visitor, chromium, serving

OUTPUT = Path(__file__).with_name("demo.gif")
WINDOW = {"width": 1400, "height": 760}
SHOWN = (0, 0, 1400, 690)  # leaves out the table of solve times, which follow the machine's load
SIZE = (980, 483)
COLOURS = 128
POINTER = np.array([(0, 0), (0, 27), (7, 21), (12, 32), (17, 30), (12, 19), (21, 19)])

Point = tuple[float, float]


class Recording:
    def __init__(self, visitor: Visitor) -> None:
        self.visitor, self.page = visitor, visitor.page
        self.frames: list[Image.Image] = []
        self.milliseconds: list[int] = []

    def shoot(self, milliseconds: int, pointer: Point | None = None) -> None:
        frame = Image.open(io.BytesIO(self.page.screenshot())).convert("RGB")
        if pointer:  # A screenshot leaves the real one out.
            outline = (POINTER + pointer).ravel().tolist()
            ImageDraw.Draw(frame).polygon(outline, fill="black", outline="white", width=2)
        self.frames.append(frame.resize(SIZE, Image.Resampling.LANCZOS, SHOWN))
        self.milliseconds.append(milliseconds)

    def drag(self, start: Point, by: Point, steps: int, milliseconds: int) -> None:
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.shoot(700, start)
        for x, y in np.linspace(start, np.add(start, by), steps + 1)[1:].tolist():
            self.page.mouse.move(x, y)
            self.visitor.settle()
            self.shoot(milliseconds, (x, y))
        self.visitor.release()
        self.milliseconds[-1] = 600

    def play_scene(self, steps: int) -> None:
        """By the scrubber, since a scene that played by itself would outrun the screenshots."""
        scrubber = self.page.get_by_role("slider", name="Time")
        self.page.mouse.move(0, 0)  # A handle shows its values while it has the mouse or the focus.
        self.page.evaluate("document.activeElement.blur()")
        for frame in np.linspace(0, int(scrubber.get_attribute("max") or 0), steps):
            scrubber.evaluate("(input, at) => { input.value = at; input.oninput(); }", round(frame))
            self.shoot(80)
        self.milliseconds[-1] = 700

    def check(self) -> None:
        if faults := self.visitor.faults():
            raise SystemExit(f"The page is at fault: {faults}")

    def save(self, path: Path) -> None:
        # With one palette and no dithering, a frame stores only the pixels that have changed.
        sample = Image.fromarray(np.vstack(self.frames[::6]))
        palette = sample.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1)
        first, *rest = (f.quantize(palette=palette, dither=Image.Dither.NONE) for f in self.frames)
        first.save(path, save_all=True, append_images=rest, duration=self.milliseconds, loop=0)


def move_the_island(recording: Recording) -> None:
    page = recording.visitor.open("/explorer?problem=obstacle_above&present=true").page
    box = page.get_by_role("slider", name="The island:").bounding_box()
    middle = (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    recording.drag(middle, by=(40, -55), steps=16, milliseconds=110)
    recording.play_scene(steps=32)


def refine_the_mesh(recording: Recording) -> None:
    visitor = recording.visitor.open("/ringing?elements=10&present=true")
    recording.drag(tuple(visitor.grip("elements")), by=(230, 0), steps=8, milliseconds=300)
    recording.milliseconds[-1] = 1800


def main() -> None:
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport=WINDOW, reduced_motion="reduce", color_scheme="light")
        recording = Recording(Visitor(page, server))
        for act in (move_the_island, refine_the_mesh):
            act(recording)
            recording.check()
    recording.save(OUTPUT)
    print(f"{OUTPUT.name}: {len(recording.frames)} frames, {OUTPUT.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
