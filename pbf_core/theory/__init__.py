"""The computations behind the lemmas and the lessons."""
