"""Cutting time into steps turns functions into numbers, and dynamics into equations."""
