"""Measured orders of convergence, beside Theorem 3's guarantee."""
