"""A lesson is lessons/<slug>.md and a page that draws its figure. See docs/writing-lessons.md.

lesson = Lesson("quadrature")
with lesson.controls:
    points = controls.slider("Gauss points", "points", 1, 1, 10)
with lesson.figure:
    charts.show(...)
lesson.finish()
"""

from ui.lesson.page import Lesson

__all__ = ["Lesson"]
