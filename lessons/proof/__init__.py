"""Three changes lead from the problem to what PBF solves, and each adds a bounded error."""
