"""Thinning, for a page that must do it before a fixed axis turns it off."""

from pbf_core.plotting.thinning import thin

__all__ = ["thin"]
