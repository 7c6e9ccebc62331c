#!/usr/bin/env python3
"""The cost of an update with minimal annotations: bench/instrument.py TENURE [FORKS] [JVM_FLAG...]

For each fork, one new JVM runs a collection of test-workspaces plain and another runs it instrumented. They take short
turns, so that whatever else the machine does slows both alike.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SOURCES = [
    ROOT / "bench/instrument/Updates.java",
    ROOT / "test-workspaces/linked-list/minimal/Chain.java",
    ROOT / "test-workspaces/tree-map/minimal/Tree.java",
]
WARM_UP_TURNS = 20
MEASURED_TURNS = 30


class Turn(NamedTuple):
    updates: int
    thread_nanos: int
    jvm_nanos_so_far: int
    size: int


class Times(NamedTuple):
    """Nanoseconds of processor time per update."""

    thread: float
    whole_jvm: float


def run(*command: object) -> None:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")


def take_turn(jvm: "subprocess.Popen[bytes]") -> Turn:
    assert jvm.stdin and jvm.stdout
    jvm.stdin.write(b".")
    return Turn(*map(int, (jvm.stdout.readline() or sys.exit("java failed")).split()))


def times_of(turns: tuple[Turn, ...]) -> Times:
    measured = turns[WARM_UP_TURNS:]
    jvm_nanos = turns[-1].jvm_nanos_so_far - turns[WARM_UP_TURNS - 1].jvm_nanos_so_far
    return Times(
        thread=median(turn.thread_nanos / turn.updates for turn in measured),
        whole_jvm=jvm_nanos / sum(turn.updates for turn in measured),
    )


def fork(folders: list[Path], collection: str, flags: list[str]) -> list[Times]:
    commands = [["java", *flags, "-cp", str(folder), "Updates", collection] for folder in folders]
    jvms = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) for command in commands]
    rounds = [[take_turn(jvm) for jvm in jvms] for _ in range(WARM_UP_TURNS + MEASURED_TURNS)]
    for jvm in jvms:
        jvm.communicate()
    if len({turn.size for turn in rounds[-1]}) != 1:
        sys.exit(f"the runs of the {collection} disagree on its size: {rounds[-1]}")
    return [times_of(turns) for turns in zip(*rounds)]


def compare(pairs: list[tuple[float, float]]) -> str:
    costs = sorted(100 * (checked / plain - 1) for plain, checked in pairs)
    plain, checked = (median(times) for times in zip(*pairs))
    return (
        f"{plain:.2f} ns plain, {checked:.2f} ns instrumented, "
        f"{median(costs):+.1f}% (median of {len(pairs)} forks, {costs[0]:+.0f}% to {costs[-1]:+.0f}%)"
    )


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 9
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(scratch, "plain"), Path(scratch, "checked")]
        folders[0].mkdir()
        for source in SOURCES:
            shutil.copy(source, folders[0])
        run(sys.argv[1], "instrument", "--out", folders[1], folders[0])
        for folder in folders:
            run("javac", "-d", folder, *folder.rglob("*.java"))
        for collection in ("list", "tree"):
            forks = [fork(folders, collection, sys.argv[3:]) for _ in range(count)]
            print(f"{collection}, its thread:", compare([(plain.thread, checked.thread) for plain, checked in forks]))
            print(
                f"{collection}, whole JVM: ",
                compare([(plain.whole_jvm, checked.whole_jvm) for plain, checked in forks]),
            )


if __name__ == "__main__":
    main()
