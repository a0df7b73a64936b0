"""The source of the plain PBF, read from its module and cut into the pieces that the text shows."""

import ast
import inspect
import textwrap

from pbf_core import plain


def pieces() -> dict[str, str]:
    """All its functions. `solve` is cut before the definition of F and after that of Φ."""
    solve = inspect.getsource(plain.solve)
    inner = {n.name: n for n in ast.walk(ast.parse(solve)) if isinstance(n, ast.FunctionDef)}
    lines, first, last = solve.splitlines(), inner["F"].lineno - 1, inner["Phi"].end_lineno
    return {
        "unknowns": "\n".join(lines[:first]),
        "phi": "\n".join(lines[first:last]),
        "stages": "\n".join(lines[last:]),
        "newton": inspect.getsource(plain.newton),
        "helpers": inspect.getsource(plain.basis) + "\n\n" + inspect.getsource(plain.quadrature),
    }


def markdown(piece: str) -> str:
    return f"```python\n{textwrap.dedent(pieces()[piece]).strip()}\n```"
