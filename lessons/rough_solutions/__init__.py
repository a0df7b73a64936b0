"""How well piecewise polynomials approximate functions that are far from smooth."""
