"""The failures that come from outside a problem, and say nothing about it."""

from pbf_core.solution import Solution

WORKER_DIED = "The worker died each time that it tried this point, perhaps for lack of memory."


def is_interrupted(solution: Solution) -> bool:
    """`solve` catches Ctrl+C to return its best answer, and leaves the stopping to its caller."""
    return solution.status == "failed" and solution.message.startswith("Interrupted")


def blames_the_machine(message: str) -> bool:
    """Whether a point that ended with this message may do better in another run."""
    return message.startswith((WORKER_DIED, "Out of memory", "MemoryError"))
