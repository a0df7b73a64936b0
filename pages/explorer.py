"""Any built-in problem under any method, with the evidence for the answer."""

from ui import frame

frame.start("explorer")
