"""Fitting a model to readings is an optimal control problem too."""
