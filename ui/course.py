"""The lessons in teaching order. A slug is a lesson's URL, so it never changes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CourseEntry:
    number: int
    slug: str
    title: str
    summary: str

    @property
    def label(self) -> str:
        return f"{self.number}. {self.title}"


_LESSONS = (
    ("ringing", "Ringing", "Three standard methods oscillate; PBF does not."),
    ("norm_bound", "The norm bound", "A polynomial of small area cannot be tall."),
    ("quadrature", "Quadrature stability", "What hides between the sample points."),
    ("collocation_to_penalty", "From collocation to penalty", "More points, no equalities."),
    ("element_space", "The element space", "States are continuous; controls may jump."),
    ("penalty", "The penalty ω", "Too large cheats; too small locks."),
    ("barrier", "The barrier τ", "Reaching a bound from the inside."),
    ("convergence", "Convergence", "Measured orders beside the guarantee."),
    ("rough_solutions", "Rough solutions", "Endless jumps, and meshes that cope."),
    ("optimiser", "Inside the optimiser", "Newton steps on large, sparse matrices."),
    ("high_index", "High-index DAEs", "One pendulum, written three ways."),
    ("free_time", "Free time and local minima", "The guess decides the route."),
)

COURSE = tuple(CourseEntry(number, *lesson) for number, lesson in enumerate(_LESSONS, start=1))
