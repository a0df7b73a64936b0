"""Collocation rings on a singular arc, and PBF does not."""
