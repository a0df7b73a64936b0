"""The problems that CI solves. `python -m benchmarks.automatic` solves them all."""

from pbf_core import catalog

# Quick ones, which between them have phases, data, a delay, a table, a family and a kink.
FURTHER = ("bouncing_ball", "cooling_coffee", "two_delays", "home_battery", "platoon", "drug_dose")
RELEASED = tuple(name for name in catalog.names() if catalog.entry(name).group != "further")
# These four take as long as all the rest of the sample.
_SLOW = ("dynamic_soaring", "singular_quadratic_m4", "shuttle_reentry", "fuller")
SAMPLE = (*(name for name in RELEASED if name not in _SLOW), *FURTHER)
