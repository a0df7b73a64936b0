from lessons.kit.page import show

show("ringing")
