"""The time and peak memory of whole runs."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from corpus import Corpus, java_files

Command = Sequence[str | Path]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run_once(command: Command) -> Cost:
    with tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            errors.seek(0)
            said = errors.read().decode(errors="replace")[-2000:]
            raise RuntimeError(f"{' '.join(map(str, command))} ended with status {process.returncode}\n{said}")
    return Cost(seconds, usage.ru_maxrss / 1024)


def median_costs(commands: Sequence[Command], runs: int) -> list[Cost]:
    """The commands take turns, so that a machine whose speed drifts treats them alike."""
    rounds = [[run_once(command) for command in commands] for _ in range(runs)]
    return [Cost(*map(statistics.median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def tenure_infer(binary: Path, corpus: Corpus, folder: Path, discipline: str) -> Command:
    return [binary, "infer", "--jdk", corpus.jdk, "--discipline", discipline, folder]


def javac_check(corpus: Corpus, module: str) -> Command:
    """It stops after type checking."""
    folder, out = corpus.module(module), corpus.scratch("javac")
    (out / "files").write_text("".join(f'"{file}"\n' for file in java_files(folder)))
    only_check = ["-proc:none", "-XDshould-stop.ifNoError=FLOW", "-nowarn", "-encoding", "UTF-8"]
    sources = ["--patch-module", f"{module}={folder}", f"@{out / 'files'}"]
    return [corpus.jdk / "bin/javac", *only_check, "-d", out, *sources]
