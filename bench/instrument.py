#!/usr/bin/env python3
"""The cost of an update with minimal annotations: bench/instrument.py TENURE [FORKS] [JVM_FLAG...]

For each fork, one new JVM runs a collection of test-workspaces plain and another runs it instrumented. They take short
turns, so that whatever else the machine does slows both alike.
"""

import contextlib
import os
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
WARM_UP_TURNS = 30
MEASURED_TURNS = 30


class Turn(NamedTuple):
    updates: int
    thread_nanos: int
    jvm_nanos_so_far: int
    size: int


class Comparison(NamedTuple):
    """Nanoseconds of processor time per update, and the cost in per cent."""

    plain: float
    checked: float
    cost: float


def run(*command: object) -> None:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")


def take_turn(jvm: "subprocess.Popen[bytes]") -> Turn:
    assert jvm.stdin and jvm.stdout
    jvm.stdin.write(b".")
    return Turn(*map(int, (jvm.stdout.readline() or sys.exit("java failed")).split()))


def share_a_core(jvms: "list[subprocess.Popen[bytes]]", number: int) -> None:
    """Cores differ in what else they run. Only the programs' threads move, so the collector keeps its own."""
    if sys.platform == "linux":
        cores = sorted(os.sched_getaffinity(0))
        for name in (name for jvm in jvms for name in Path(f"/proc/{jvm.pid}/task").glob("*/comm")):
            with contextlib.suppress(OSError):
                if name.read_text() == "java\n":
                    os.sched_setaffinity(int(name.parent.name), {cores[number % len(cores)]})


def compare(pairs: list[list[float]]) -> Comparison:
    plain, checked = (median(times) for times in zip(*pairs))
    return Comparison(plain, checked, median(100 * (slow / fast - 1) for fast, slow in pairs))


def fork(number: int, folders: list[Path], collection: str, flags: list[str]) -> tuple[Comparison, Comparison]:
    """By the time of the updating thread, and by that of the whole JVM, which counts the collector."""
    commands = [["java", *flags, "-cp", str(folder), "Updates", collection] for folder in folders]
    jvms = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) for command in commands]
    warm = [[take_turn(jvm) for jvm in jvms] for _ in range(WARM_UP_TURNS)][-1]
    share_a_core(jvms, number)
    rounds = [[take_turn(jvm) for jvm in jvms] for _ in range(MEASURED_TURNS)]
    for jvm in jvms:
        jvm.communicate()
    if len({turn.size for turn in rounds[-1]}) != 1:
        sys.exit(f"the runs of the {collection} disagree on its size: {rounds[-1]}")
    in_thread = [[turn.thread_nanos / turn.updates for turn in turns] for turns in rounds]
    in_jvm = [
        (turns[-1].jvm_nanos_so_far - before.jvm_nanos_so_far) / sum(turn.updates for turn in turns)
        for before, turns in zip(warm, zip(*rounds))
    ]
    return compare(in_thread), compare([in_jvm])


def summary(forks: tuple[Comparison, ...]) -> str:
    plain, checked, costs = zip(*forks)
    return (
        f"{median(plain):.2f} ns plain, {median(checked):.2f} ns instrumented, "
        f"{median(costs):+.1f}% (median of {len(forks)} forks, {min(costs):+.0f}% to {max(costs):+.0f}%)"
    )


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 11
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(scratch, "plain"), Path(scratch, "checked")]
        folders[0].mkdir()
        for source in SOURCES:
            shutil.copy(source, folders[0])
        run(sys.argv[1], "instrument", "--out", folders[1], folders[0])
        for folder in folders:
            run("javac", "-d", folder, *folder.rglob("*.java"))
        for collection in ("list", "tree"):
            in_thread, in_jvm = zip(*(fork(number, folders, collection, sys.argv[3:]) for number in range(count)))
            print(f"{collection}, its thread: {summary(in_thread)}\n{collection}, whole JVM:  {summary(in_jvm)}")


if __name__ == "__main__":
    main()
