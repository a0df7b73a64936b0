"""The optimiser's iterates, its matrices, and why a tiny ω does them no harm."""
