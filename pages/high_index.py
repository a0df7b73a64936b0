from lessons.kit.page import show

show("high_index")
