"""The mathematics and the pieces of figures that several lessons share."""
