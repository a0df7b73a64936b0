from lessons.kit.page import show

show("free_time")
