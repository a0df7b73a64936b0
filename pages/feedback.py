from lessons.kit.page import show

show("feedback")
