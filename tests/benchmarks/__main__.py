"""Runs Floor2Door beside its peers and prints a Markdown table for each suite.

python -m tests.benchmarks [SUITE ...] --data FOLDER
"""

import argparse
import time
from pathlib import Path

from platformdirs import user_cache_path

from tests.benchmarks.bench import Bench, Skipped, warm_up
from tests.benchmarks.peers import Peers
from tests.benchmarks.report import hardware
from tests.benchmarks.suites import fronts, proofs, routing, scale, shops, weighted

SUITES = {
    "windows": proofs.windows,
    "agents": proofs.agents,
    "flexible": shops.flexible,
    "fronts": fronts.fronts,
    "weighted": weighted.weighted,
    "routing": routing.routing,
    "job-shop": shops.job_shop,
    "multi-trip": routing.multi_trip,
    "working-shop": shops.working_shop,
    "scale": scale.scale,
}


def main():
    arguments = _arguments()
    bench = Bench(
        arguments.data,
        Peers(arguments.peers),
        arguments.only,
        arguments.scale,
        arguments.seed,
        arguments.saved,
    )
    print(f"# Benchmarks\n\n{hardware()} Seed {bench.seed}; time limits times {bench.scale:g}.", flush=True)
    warm_up()
    started = time.monotonic()
    for name in arguments.suites or SUITES:
        print(f"\n## {name}\n\n{SUITES[name].__doc__}", flush=True)
        try:
            SUITES[name](bench)
        except Skipped as reason:
            print(f"\nSkipped: {reason}")
    print(f"\nThis run took {(time.monotonic() - started) / 60:.1f} minutes.")


def _arguments():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)} (default all)")
    add("--data", type=Path, metavar="FOLDER", help="holds public/ and cases/, or is one of the two")
    add("--only", action="append", default=[], metavar="PATTERN", help="instances such as 'mk0*'; repeatable")
    add("--scale", type=float, default=1.0, metavar="FACTOR", help="multiplies every time limit")
    add("--seed", type=int, default=0, help="for the solvers; the instances stay the same")
    add(
        "--peers",
        type=Path,
        default=user_cache_path("floor2door") / "peers",
        metavar="FOLDER",
        help="a virtual environment with PyVRP and OR-Tools; created if it does not exist",
    )
    add("--saved", type=Path, metavar="FILE", help="keep peers' and reference results here, and reuse them")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.suites if name not in SUITES]:
        parser.error(f"there is no suite {unknown[0]}; choose from {', '.join(SUITES)}")
    return arguments


if __name__ == "__main__":
    main()
