#!/usr/bin/env python3
"""Runs Tenure and its peers side by side on the JDK's own sources, and prints a Markdown table. Linux only."""

import argparse
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

from commands import Cost, javac_check, median_costs, run_once, tenure_infer
from corpus import REPOSITORY, Corpus, count_lines
from editing import Latencies, edit_all_annotated, edit_in_tenure, soak
from jdtls import edit_in_jdtls

Row = tuple[str, str, str, str, str]
HEADER: Row = ("measure", "Tenure", "compared with", "ratio", "target")
# How many times an edit to a body must be quicker than a cold run.
EDIT_TARGETS = {"jdk.compiler": 15, "java.base": 50}
# How many times as long as that each kind of edit may take.
ALLOWANCES = {
    "body": 1,
    "body after a pause": 1,
    "far body": 1,
    "keystroke": 1,
    "signature": 3,
    "annotation": 3,
    "mistake": 3,
    "import": 3,
}


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.1f} ms"


def speed(measure: str, ours: float, peer: str, theirs: float, target: str) -> Row:
    return measure, duration(ours), f"{peer}, {duration(theirs)}", f"{theirs / ours:.1f} times as fast", target


def slowness(measure: str, ours: float, peer: str, theirs: float, target: str) -> Row:
    return measure, duration(ours), f"{peer}, {duration(theirs)}", f"{ours / theirs:.2f} times the time", target


def size(measure: str, ours: float, peer: str, theirs: float, target: str) -> Row:
    return measure, f"{ours:.0f} MB", f"{peer}, {theirs:.0f} MB", f"{ours / theirs:.2f} times the memory", target


class Benchmark:
    """Each public method gives rows of the table. A measurement that several rows need is taken once."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.corpus = Corpus(options.jdk)
        self._infer = cache(self._run_infer)
        self._beside_javac = cache(self._run_beside_javac)
        self._edits = cache(lambda module: edit_in_tenure(options.tenure, self.corpus, module, options.edits))

    def _run_infer(self, folder: Path, discipline: str) -> Cost:
        return median_costs([tenure_infer(self.options.tenure, self.corpus, folder, discipline)], self.options.runs)[0]

    def _run_beside_javac(self, module: str) -> list[Cost]:
        ours = tenure_infer(self.options.tenure, self.corpus, self.corpus.module(module), "universe")
        return median_costs([ours, javac_check(self.corpus, module)], self.options.runs)

    def _cold(self, module: str, discipline: str = "universe") -> Cost:
        return self._infer(self.corpus.module(module), discipline)

    def cold(self) -> Iterator[Row]:
        for module in self.options.modules:
            ours, javac = self._beside_javac(module)
            yield speed(f"cold `infer`, `{module}`", ours.seconds, "javac", javac.seconds, "5; the goal is 10")
            yield size(f"peak memory, `{module}`", ours.megabytes, "javac", javac.megabytes, "at most 1")

    def disciplines(self) -> Iterator[Row]:
        for module in self.options.modules:
            for discipline in ("classic", "gradual", "strict", "oigj"):
                ours, universe = self._cold(module, discipline).seconds, self._cold(module).seconds
                yield slowness(f"cold `{discipline}`, `{module}`", ours, "`universe`", universe, "at most 2")

    def edits(self) -> Iterator[Row]:
        for module in self.options.modules:
            found: Latencies = self._edits(module)
            cold, target = self._cold(module).seconds, EDIT_TARGETS.get(module)
            for kind, allowance in ALLOWANCES.items():
                wanted = f"{target / allowance:.3g}" if target else ""
                yield speed(f"{kind} edit, p95, `{module}`", found.p95(kind), "a cold run", cold, wanted)
            for kind in ("hover", "hints", "completion"):
                measure = f"{kind} during a check, p95, `{module}`"
                yield slowness(measure, found.p95(kind), "a frame", 1 / 60, "at most 2")
            javac = self._beside_javac(module)[1].megabytes
            yield size(f"server's peak memory, `{module}`", found.megabytes, "javac", javac, "at most 1")

    def annotated(self) -> Iterator[Row]:
        module = self.options.modules[0]
        for discipline in ("universe", "classic", "gradual", "strict", "oigj"):
            found = edit_all_annotated(self.options.tenure, self.corpus, module, discipline, self.options.edits)
            measure = f"body edit with all annotated, p95, `{discipline}`, `{module}`"
            yield speed(measure, found.p95("body"), "a cold run", self._cold(module, discipline).seconds, "")

    def jdtls(self) -> Iterator[Row]:
        module = next(module for module in [*self.options.modules, "jdk.compiler"] if module != "java.base")
        ours: Latencies = self._edits(module)
        theirs = edit_in_jdtls(self.options.tenure, self.options.jdtls_jdk, self.corpus, module, self.options.edits)
        yield speed(f"first diagnostics, `{module}`", ours.p95("start"), "JDT LS", theirs.p95("start"), "")
        yield speed(f"body edit, p95, `{module}`", ours.p95("body"), "JDT LS", theirs.p95("body"), "10")
        yield size(f"server's peak memory, `{module}`", ours.megabytes, "JDT LS", theirs.megabytes, "")

    def soak(self) -> Iterator[Row]:
        module, edits = self.options.modules[0], self.options.soak_edits
        early, late = soak(self.options.tenure, self.corpus, module, edits)
        yield size(f"memory after {edits:,} edits, `{module}`", late, f"after {edits // 10:,}", early, "1")

    def growth(self) -> Iterator[Row]:
        def per_million_lines(percent: int) -> Cost:
            folder = self.corpus.part_of("java.base", percent)
            cost, millions = self._infer(folder, "universe"), count_lines(folder) / 1e6
            return Cost(cost.seconds / millions, cost.megabytes / millions)

        tenth = per_million_lines(10)
        for percent in (30, 100):
            cost, of = per_million_lines(percent), f"a million lines, at {percent}% of `java.base`"
            yield slowness(f"time for {of}", cost.seconds, "at 10%", tenth.seconds, "at most 1")
            yield size(f"memory for {of}", cost.megabytes, "at 10%", tenth.megabytes, "at most 1")

    def jdk(self) -> Iterator[Row]:
        folder = self.corpus.everything()
        cost = run_once(tenure_infer(self.options.tenure, self.corpus, folder, "universe"))
        ours = f"{duration(cost.seconds)}, {cost.megabytes:.0f} MB"
        yield f"cold `infer`, the whole JDK ({count_lines(folder):,} lines)", ours, "", "", "completes"


ROWS: dict[str, Callable[[Benchmark], Iterator[Row]]] = {
    name: rows for name, rows in vars(Benchmark).items() if not name.startswith("_")
}


def parse_arguments() -> argparse.Namespace:
    javac = shutil.which("javac")
    jdk = os.environ.get("JAVA_HOME") or javac and Path(javac).resolve().parents[1]
    newer = next(Path("/usr/lib/jvm").glob("*-2[1-9]-*"), None)
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"all, or some of: {', '.join(ROWS)}")
    parser.add_argument("--tenure", type=Path, default=REPOSITORY / "target/release/tenure", help="the binary")
    parser.add_argument("--jdk", type=Path, default=jdk, help="gives javac, and the sources in its lib/src.zip")
    parser.add_argument("--jdtls-jdk", type=Path, default=newer, help="a JDK 21 or later, to run JDT LS")
    parser.add_argument("--modules", type=lambda names: names.split(","), default=list(EDIT_TARGETS), help="A,B")
    parser.add_argument("--runs", type=int, default=3, help="cold runs, of which the median counts")
    parser.add_argument("--edits", type=int, default=100, help="timed edits of each kind")
    parser.add_argument("--soak-edits", type=int, default=5000, help="edits over which memory is watched")
    options = parser.parse_args()
    options.rows, options.tenure = options.rows or list(ROWS), options.tenure.resolve()
    if unknown := [row for row in options.rows if row not in ROWS]:
        parser.error(f"there is no row '{unknown[0]}'; the rows are {', '.join(ROWS)}")
    if min(options.runs, options.edits - 1, options.soak_edits - 9) < 1:
        parser.error("it takes at least 1 run, 2 edits and 10 soak edits")
    if not options.tenure.is_file():
        parser.error(f"there is no {options.tenure}; run `cargo build --release`, or give --tenure")
    if options.jdk is None or not (options.jdk / "lib/src.zip").is_file():
        parser.error("give --jdk a JDK that has its sources in lib/src.zip")
    if "jdtls" in options.rows and options.jdtls_jdk is None:
        parser.error("the row 'jdtls' needs --jdtls-jdk")
    return options


def main() -> None:
    options = parse_arguments()
    benchmark = Benchmark(options)
    print(f"| {' | '.join(HEADER)} |\n{'|---' * len(HEADER)}|", flush=True)
    for name in options.rows:
        for row in ROWS[name](benchmark):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    try:
        main()
    except RuntimeError as failure:
        sys.exit(f"error: {failure}")
