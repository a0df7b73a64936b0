"""Sweeps: one problem solved over a grid of one or two settings.

axes → plan (the grid and its warm starts) → schedule (on an executor) → point → result.
"""
