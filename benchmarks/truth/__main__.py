"""How often automatic mode solves a random problem, and how often `solved` is wrong.

The families take turns, each counting its seeds up from --seed. The status is 1 if a target is
missed: no `solved` off by more than twice the tolerance, and at least 98 % solved.
"""

import argparse
import sys
from statistics import median

from benchmarks.report import print_header, print_row
from benchmarks.truth import FAMILIES, generate
from benchmarks.truth.trial import ALLOWANCE, Trial, cached_truth, run

LEAST_SHARE = 0.98
WORST_SHOWN = 12


def main() -> int:
    arguments = _parser().parse_args()
    families = arguments.family or list(FAMILIES)
    cases = [
        (families[place % len(families)], arguments.seed + place // len(families))
        for place in range(arguments.count or (len(families) if arguments.show else 500))
    ]
    if arguments.show:
        for family, seed in cases:
            show(family, seed)
        return 0
    options = {"tolerance": arguments.tolerance, "time_limit": arguments.time_limit}
    trials = []
    try:
        for family, seed in cases:
            trial = run(family, seed, cached=True, **options)
            if trial.message.startswith("Interrupted"):
                break
            trials.append(trial)
            if trial.falsely_solved or not trial.solved:
                print(f"{family} {seed}: {trial.status}, off by {trial.error:.1e}", file=sys.stderr)
    except KeyboardInterrupt:
        pass  # the finished cases are still worth a report
    return 0 if trials and report(trials) and len(trials) == len(cases) else 1


def show(family: str, seed: int) -> None:
    case = generate(family, seed)
    objective, accuracy = cached_truth(case)
    source = f"{family} {seed} of benchmarks.truth, good to {accuracy:.0e}"
    print(f'{case.text}[reference]\nobjective = {objective!r}\nsource = "{source}"\n')


def report(trials: list[Trial]) -> bool:
    """Prints the tables, and tells whether the targets are met."""
    print_header(
        "family", "solved", "falsely", "worst error of a solved", "true over claimed: median",
        "worst", "truth good to", "CPU seconds: median", "worst", "all",
    )  # fmt: skip
    for family in dict.fromkeys(trial.family for trial in trials):
        print_row([family, *_summary([trial for trial in trials if trial.family == family])])
    print_row(["**all**", *_summary(trials)])
    print()
    print_header("worst cases", "seed", "status", "error", "claimed", "CPU seconds", "message")
    ranked = sorted(trials, key=lambda t: (t.falsely_solved, not t.solved, t.error), reverse=True)
    for t in ranked[:WORST_SHOWN]:
        figures = f"{t.error:.1e}", f"{t.claimed:.1e}", f"{t.cpu_seconds:.1f}"
        print_row([t.family, t.seed, t.status, *figures, "" if t.solved else t.message[:100]])
    share = sum(trial.solved for trial in trials) / len(trials)
    false = sum(trial.falsely_solved for trial in trials)
    print(f"\nSolved: {share:.1%} (target: {LEAST_SHARE:.0%}).")
    print(f"Solved, but off by over {ALLOWANCE} tolerances: {false} (target: 0).")
    return share >= LEAST_SHARE and not false


def _summary(trials: list[Trial]) -> list[str]:
    solved = [trial for trial in trials if trial.solved]
    ratios = [trial.understatement for trial in solved]
    seconds = [trial.cpu_seconds for trial in trials]
    return [
        f"{len(solved)} of {len(trials)}",
        str(sum(trial.falsely_solved for trial in trials)),
        f"{max(trial.error for trial in solved):.1e}" if solved else "",
        *(f"{pick(ratios):.3g}" if solved else "" for pick in (median, max)),
        f"{max(trial.truth.accuracy for trial in trials):.0e}",
        *(f"{pick(seconds):.1f}" for pick in (median, max, sum)),
    ]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks.truth", description=__doc__)
    parser.add_argument("--count", type=int, help="of cases in all; default: 500")
    parser.add_argument("--family", action="append", choices=FAMILIES, help="may be repeated")
    parser.add_argument("--seed", type=int, default=0, help="the first one")
    parser.add_argument("--show", action="store_true", help="print problem files, and solve none")
    parser.add_argument("--tolerance", type=float, default=1e-6)
    parser.add_argument("--time-limit", type=float, default=60, help="for a solve, in seconds")
    return parser


if __name__ == "__main__":
    sys.exit(main())
