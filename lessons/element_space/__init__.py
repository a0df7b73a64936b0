"""States are continuous, and controls may jump, but only at a node."""
