"""More points than collocation can afford, and so a penalty in place of equalities."""
