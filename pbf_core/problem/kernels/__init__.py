"""Straight-line programs, their derivatives and the NumPy code that runs them."""
