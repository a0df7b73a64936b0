"""Formulas: their spelling, grammar, values and typesetting."""
