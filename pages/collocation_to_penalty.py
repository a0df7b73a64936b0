from lessons.kit.page import show

show("collocation_to_penalty")
