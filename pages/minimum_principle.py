from lessons.kit.page import show

show("minimum_principle")
