"""A polynomial of small L² norm cannot be tall."""
