"""Ready-made studies."""

from ui import controls

EXAMPLES: dict[str, dict[str, object]] = {
    "A wall bends the path": {},
    "Refining does not cure ringing": {
        "problem": "singular_quadratic",
        "vary": "elements",
        "values": "10, 20, 40, 80",
        "vary2": "method",
        "degree": 2,
        "tau": 1e-14,
        "metric": "control_error",
    },
    "The gap is proportional to ω": {
        "problem": "hanging_chain",
        "vary": "omega",
        "values": "1e-9 to 1e-4",
        "elements": 20,
        "view": "metric",
    },
    "Too soft, or locked": {
        "problem": "state_constrained",
        "vary": "elements",
        "values": "4, 8, 16, 32, 64",
        "vary2": "omega",
        "values2": "1e-9 to 1e-2",
        "degree": 2,
    },
}


def menu() -> None:
    controls.preset_menu(
        "Example studies",
        "example",
        {title: title for title in EXAMPLES},
        EXAMPLES.__getitem__,
        placeholder="Example studies…",
        width=280,
    )
