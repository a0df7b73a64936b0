"""A quadrature rule sees only its points, and something can hide between them."""
