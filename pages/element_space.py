from lessons.kit.page import show

show("element_space")
