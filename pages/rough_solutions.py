from lessons.kit.page import show

show("rough_solutions")
