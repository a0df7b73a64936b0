from lessons.kit.page import show

show("norm_bound")
