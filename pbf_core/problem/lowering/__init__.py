"""From a statement in formulas to the numerical model."""
