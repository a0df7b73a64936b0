"""The home page."""

from ui import frame

frame.start("", "PBF Lab")
