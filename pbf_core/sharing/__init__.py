"""What a user takes away: saved results, CSV, a script and links."""
