"""Problem files: from bytes to a checked statement, and back."""
