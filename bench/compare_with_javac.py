#!/usr/bin/env python3
"""Holds `tenure debug resolve` against javac.

Prints a sample of the differences, then the share of javac's facts that Tenure has too, and exits 0 from 99.5% up.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter
from pathlib import Path

REQUIRED_SHARE = 0.995
SAMPLE = 30


def facts(*command: str | Path) -> Counter[str]:
    return Counter(subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines())


def compare(tenure: Path, jdk: Path, folder: Path, name: str, options: list[str]) -> bool:
    theirs = facts(jdk / "bin/java", Path(__file__).with_name("JavacFacts.java"), folder, *options)
    missed = sorted((theirs - facts(tenure, "debug", "resolve", "--jdk", jdk, folder)).elements())
    for fact in missed[:: len(missed) // SAMPLE + 1]:
        print(fact)
    share = 1 - len(missed) / theirs.total()
    print(f"{name}: {share:.3%} of {theirs.total()} facts agree with javac")
    return share >= REQUIRED_SHARE


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tenure", type=Path, help="the binary")
    parser.add_argument("inputs", nargs="+", help="folders of sources, or names of the JDK's own modules")
    arguments = parser.parse_args()
    jdk = Path(os.environ.get("JAVA_HOME") or Path(shutil.which("javac") or "javac").resolve().parents[1])
    results = []
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.inputs:
            folder, options = Path(name), []
            if not folder.is_dir():
                with zipfile.ZipFile(jdk / "lib/src.zip") as sources:
                    sources.extractall(scratch, [entry for entry in sources.namelist() if entry.startswith(f"{name}/")])
                folder = Path(scratch, name)
                options = ["--patch-module", f"{name}={folder}", "-XDignore.symbol.file"]
            results.append(compare(arguments.tenure, jdk, folder, name, options))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
