#!/usr/bin/env python3
"""The cost of an update with minimal annotations: bench/instrument.py TENURE [PAIRS] [JVM_FLAG...]

Each collection of test-workspaces runs plain and instrumented, in turns and in a new JVM each time.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = [
    ROOT / "bench/instrument/Updates.java",
    ROOT / "test-workspaces/linked-list/minimal/Chain.java",
    ROOT / "test-workspaces/tree-map/minimal/Tree.java",
]


def run(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    pairs = int(sys.argv[2]) if len(sys.argv) > 2 else 7
    with tempfile.TemporaryDirectory() as scratch:
        plain, checked = Path(scratch, "plain"), Path(scratch, "checked")
        plain.mkdir()
        for source in SOURCES:
            shutil.copy(source, plain)
        run(sys.argv[1], "instrument", "--out", checked, plain)
        for folder in (plain, checked):
            run("javac", "-d", folder, *folder.rglob("*.java"))
        for collection in ("list", "tree"):
            times: dict[Path, list[float]] = {plain: [], checked: []}
            sizes: set[str] = set()
            for pair in range(pairs):
                for folder in (plain, checked) if pair % 2 == 0 else (checked, plain):
                    time, size = run("java", *sys.argv[3:], "-cp", folder, "Updates", collection).split()
                    times[folder].append(float(time))
                    sizes.add(size)
            if len(sizes) != 1:
                sys.exit(f"the runs of the {collection} disagree on its size: {sorted(sizes)}")
            costs = sorted(100 * (slow / fast - 1) for fast, slow in zip(times[plain], times[checked]))
            print(
                f"{collection}: {statistics.median(times[plain]):.2f} ns plain, "
                f"{statistics.median(times[checked]):.2f} ns instrumented, "
                f"{statistics.median(costs):+.0f}% (median of {pairs} pairs, {costs[0]:+.0f}% to {costs[-1]:+.0f}%)"
            )


main()
