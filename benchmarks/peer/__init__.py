"""The compiled peer: textbook collocation in CasADi, solved by IPOPT with exact Hessians.

It reads a problem's text on its own and shares no numerics with `pbf_core`, so it can both check
our collocation methods and be timed against our solver.
"""

from benchmarks.peer.solve import PeerSolution, solve_with_peer

__all__ = ["PeerSolution", "solve_with_peer"]
