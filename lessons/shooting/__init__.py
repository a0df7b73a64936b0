"""One long simulation magnifies every error, and many short ones do not."""
