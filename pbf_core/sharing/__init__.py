"""What a user takes away: saved results, a script and links."""
