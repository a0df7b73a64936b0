"""The barrier reaches a bound from the inside, at a price of about τ."""
