"""Too large an ω cheats, and too small a one locks."""
