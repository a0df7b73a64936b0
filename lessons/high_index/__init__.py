"""One pendulum, written as three systems of differential-algebraic equations."""
