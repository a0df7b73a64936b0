"""Handouts and solutions as HTML files that print well and need no network. See `pbf handouts`."""
