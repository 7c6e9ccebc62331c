"""The JDK's sources, unpacked below target/ when they are first needed."""

import hashlib
import os
import shutil
import zipfile
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[1]


def java_files(folder: Path) -> list[Path]:
    return sorted(folder.rglob("*.java"))


def count_lines(path: Path) -> int:
    return sum(file.read_bytes().count(b"\n") for file in (java_files(path) if path.is_dir() else [path]))


class Corpus:
    def __init__(self, jdk: Path) -> None:
        self.jdk = jdk.resolve()
        self.root = REPOSITORY / "target/bench" / hashlib.sha256(bytes(self.jdk)).hexdigest()[:8]
        self.archive = zipfile.ZipFile(self.jdk / "lib/src.zip")

    def scratch(self, name: str) -> Path:
        """An empty folder."""
        folder = self.root / name
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        return folder

    def module(self, name: str) -> Path:
        folder = self.root / "sources" / name
        if not folder.is_dir():
            members = [member for member in self.archive.namelist() if member.startswith(f"{name}/")]
            if not members:
                raise RuntimeError(f"{self.archive.filename} has no module {name}")
            unpacked = self.scratch("unpacking")
            self.archive.extractall(unpacked, members)
            folder.parent.mkdir(exist_ok=True)
            (unpacked / name).rename(folder)
        return folder

    def everything(self) -> Path:
        for name in {member.split("/")[0] for member in self.archive.namelist() if member.endswith(".java")}:
            self.module(name)
        return self.root / "sources"

    def part_of(self, module: str, percent: int) -> Path:
        """That share of the files, spread evenly. The rest resolves from the JDK's classes."""
        whole = self.module(module)
        if percent == 100:
            return whole
        part = self.scratch(f"{module}-{percent}")
        for index, file in enumerate(java_files(whole)):
            if index * percent % 100 < percent:
                link = part / file.relative_to(whole)
                link.parent.mkdir(parents=True, exist_ok=True)
                os.link(file, link)
        return part
