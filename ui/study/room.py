"""How tall a study's charts may be."""

from ui import frame


def room() -> float:
    """Presentation mode enlarges everything, and the chart must still fit the screen."""
    return 0.8 if frame.presenting() else 1.0
