"""Evidence about a finished solution: its errors, costates, re-simulation and sparsity."""
