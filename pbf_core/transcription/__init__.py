"""Each method turns a model into the same kind of program for the optimiser."""
