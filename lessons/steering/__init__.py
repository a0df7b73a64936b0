"""Optimal control is choosing a whole function, to make one number small."""
