"""The fields that the problems come from, and the topics that they teach."""

from typing import NamedTuple


class Topic(NamedTuple):
    label: str
    meaning: str


FIELDS = {
    "flight": "Flight and space",
    "robotics": "Robotics",
    "transport": "Transport",
    "biology": "Biology and medicine",
    "economics": "Economics",
    "energy": "Energy",
    "chemistry": "Chemistry",
    "mechanics": "Mechanics",
    "theory": "Test problems",
}

TOPICS = {
    "smooth": Topic("Smooth answers", "The best control changes gently. These are the easiest."),
    "bang-bang": Topic("All or nothing", "A bang-bang control jumps from one limit to another."),
    "singular": Topic(
        "Singular arcs", "A control that might be all or nothing stays between its limits."
    ),
    "limits": Topic("Limits", "The answer runs along a limit, such as a wall or a top speed."),
    "free-time": Topic("Free end time", "How long it takes is one of the unknowns."),
    "budget": Topic("Budgets", "A total is fixed or limited, such as a length or a supply."),
    "periodic": Topic("Cycles", "The end must match the start."),
    "discounting": Topic("Discounting", "What comes later counts for less."),
    "fitting": Topic("Fitting data", "The unknowns are numbers that make a model fit readings."),
    "kinks": Topic("Kinks and jumps", "A formula has a corner or a step: abs, min, max or if."),
    "tables": Topic("Tables", "Listed values stand in for a formula."),
    "phases": Topic("Phases", "The rules change on the way, and a state may jump."),
    "delays": Topic("Delays", "What happens now depends on the past."),
    "families": Topic("Many states", "One line with an index describes a whole family of states."),
    "algebraic": Topic("Algebraic equations", "An equation with no derivative holds at all times."),
    "minima": Topic("Several answers", "Which answer you get depends on the guess."),
    "scaling": Topic("Awkward scales", "The numbers differ in size by many powers of ten."),
    "hard": Topic("Hard for solvers", "Something here defeats a simple method or an even mesh."),
}
