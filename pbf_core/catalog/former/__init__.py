"""Built-in problems as the first release wrote them, before their places became constants.

Users hold these texts in files, links and sweeps. They keep their exact solutions, and a sweep that
began with one resumes with the catalogue's.
"""

from pathlib import Path

from pbf_core.catalog.entries import load
from pbf_core.problem import Problem, read_file

FILES = {file.stem: file for file in sorted(Path(__file__).parent.glob("*.toml"))}


def up_to_date(problem: Problem) -> Problem:
    """The same problem as the catalogue writes it now, or itself if it is no former one."""
    for name, file in FILES.items():
        if load(name).title != problem.title:
            continue
        former = read_file(file)
        is_alike = former.constants.keys() == problem.constants.keys()
        if is_alike and former.with_constants(**problem.constants) == problem:
            return load(name).with_constants(**problem.constants)
    return problem
