"""The methods by name."""

from collections.abc import Callable
from functools import lru_cache

from pbf_core.transcription import hermite_simpson, lgr, pbf, trapezoidal
from pbf_core.transcription.scheme import Request, Scheme

SCHEMES: dict[str, Callable[[Request], Scheme]] = {
    "pbf": pbf.scheme,
    "lgr": lgr.scheme,
    "hermite-simpson": hermite_simpson.scheme,
    "trapezoidal": trapezoidal.scheme,
}
METHODS = tuple(SCHEMES)


@lru_cache(maxsize=128)
def scheme_for(method: str, request: Request) -> Scheme:
    return SCHEMES[method](request)
