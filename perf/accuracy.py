"""How well the defaults keep the promise of `accuracy`, on random cases with independent answers.

    python3 perf/accuracy.py                          # 30 cases of each kind, at three accuracies
    python3 perf/accuracy.py --kinds rod --seeds 7 8  # some of them; --verbose lists every run
    python3 perf/accuracy.py --solver time            # or frequency

It fails if a run misses its accuracy, or warns.
"""

import argparse
import json
import sys
from statistics import median
from typing import NamedTuple

from common import OUTPUT, dualcell
from random_cases import KINDS, trial


class Outcome(NamedTuple):
    kind: str
    accuracy: float
    share: float  # the error over the accuracy
    seconds: float
    sound: bool


def attempt(kind: str, seed: int, accuracy: float, options: argparse.Namespace) -> Outcome:
    drawn, path = trial(kind, seed), OUTPUT / f"{kind}-{seed}.yaml"
    OUTPUT.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(drawn.case))
    sets = [f"--set={text}" for text in options.set]
    keys = {"accuracy": accuracy, "solver": options.solver}
    result = dualcell("run", path, keys, "--threads=1", *sets)
    share = drawn.error(result) / accuracy
    sound = share <= 1 and not result["warnings"]
    if options.verbose or not sound:
        work = f"{result.get('factorisations')} factorisations and {result.get('solves')} solves"
        if result["solver"] == "time":
            work = f"{result['steps']} steps of {result['dt']:.2g}"
        print(
            f"{path.name} {drawn.case['physics']} at {accuracy:g}: off by {share:.2f} of it, in "
            f"{result['cpu']:.2f} s, {result['triangles']}+{result['layer_triangles']} triangles,",
            work,
            *result["warnings"],
            flush=True,
        )
    return Outcome(kind, accuracy, share, result["cpu"], sound)


def row(name: str, outcomes: list[Outcome], accuracies: list[float]) -> str:
    shares = ([o.share for o in outcomes if o.accuracy == a] for a in accuracies)
    cells = [f"{median(own):.2f}, {max(own):.2f}" for own in shares]
    return f"| {name} | {' | '.join(cells)} | {sum(o.seconds for o in outcomes):.0f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--seeds", nargs="+", type=int, default=list(range(30)))
    parser.add_argument("--accuracies", nargs="+", type=float, default=[1e-2, 1e-3, 1e-4])
    parser.add_argument("--solver", choices=("time", "frequency", "auto"), default="auto")
    parser.add_argument("--verbose", action="store_true")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    options = parser.parse_args()
    outcomes = [
        attempt(kind, seed, accuracy, options)
        for kind in options.kinds
        for seed in options.seeds
        for accuracy in options.accuracies
    ]
    print("The median and the worst error, over the accuracy:\n")
    print(f"| Kind | {' | '.join(f'{a:g}' for a in options.accuracies)} | CPU seconds |")
    print("| --- " * (len(options.accuracies) + 2) + "|")
    for kind in options.kinds:
        print(row(kind, [o for o in outcomes if o.kind == kind], options.accuracies))
    print(row("all", outcomes, options.accuracies))
    sys.exit(not all(o.sound for o in outcomes))


if __name__ == "__main__":
    main()
