"""Edits over standard input and output, in a copy of a module in which a few dozen fields are written `@Rep`.

Some of those fields get a method that assigns them. Each edit raises or clears an error in that method, and its time
ends when diagnostics arrive that show it. Other fields are shared widely, so their `@Rep` is a mistake that reaches
far. It is taken back and made again, and so are statements in which it causes an error.
"""

import json
import math
import random
import re
import shutil
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from pathlib import Path

from commands import run_once, tenure_infer
from corpus import Corpus, java_files
from lsp_client import Client, Json

# The fields that are not inferred `@Rep` give the module errors that stay.
FIELDS = {"Rep": 30, "Peer": 6}
OPEN_FILES = 5
# Between keystrokes the server works on hints, which the next edit must cancel.
PAUSE_SECONDS = 0.05
# After a longer pause it infers the whole workspace, and an edit may come at any moment of that.
LONGEST_THOUGHT_SECONDS = 1
# Letter by letter, with no bracket closed for the typist. The error before it on the line must stay all along.
TYPED = 'if (toString() != null) { String.valueOf("a").chars().map(c -> c + 1); }'

Asking = Callable[[], int]


@dataclass
class Site:
    """Where an error comes and goes."""

    file: Path
    error_line: int

    def has_error(self, pushed: Json) -> bool:
        return any(
            it["range"]["start"]["line"] == self.error_line and it["severity"] == 1 for it in pushed["diagnostics"]
        )


@dataclass
class Statement(Site):
    text: str


@dataclass
class Probe(Site):
    """A field, and on the next line perhaps a method that uses it."""

    modifiers: str
    declaration: str
    name: str

    @property
    def line(self) -> int:
        return self.error_line - 1

    def field_line(self, qualifier: str = "Rep") -> str:
        return f"{self.modifiers}/*@{qualifier}*/ {self.declaration}"

    def method_line(self, receiver: str = "this", parameter: str = "") -> str:
        return f"    void probe({self.file.stem} other{parameter}) {{ {receiver}.{self.name} = this.{self.name}; }}"

    def getter_line(self, leaks: bool) -> str:
        """The same method, changing what a getter gives. A leak has to be inferred before the error shows."""
        getter = f"Object probed() {{ return {self.name if leaks else 'null'}; }}"
        return f"    {getter} void probe({self.file.stem} other) {{ ((Object[]) other.probed())[0] = null; }}"


@dataclass
class Latencies:
    seconds: defaultdict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    megabytes: float = 0

    def p95(self, kind: str) -> float:
        ordered = sorted(self.seconds[kind])
        return ordered[math.ceil(len(ordered) * 0.95) - 1]


def report(binary: Path, command: str, corpus: Corpus, folder: Path) -> Json:
    arguments = [str(binary), command, "--format", "json", "--jdk", str(corpus.jdk), str(folder)]
    run = subprocess.run(arguments, capture_output=True, check=False)
    if not run.stdout:
        raise RuntimeError(f"`tenure {command}` failed: {run.stderr.decode()}")
    return json.loads(run.stdout)


def copy_to_edit(corpus: Corpus, module: str) -> Path:
    folder = corpus.scratch("edited")
    shutil.copytree(corpus.module(module), folder / "src")
    return folder


def annotated_copy(binary: Path, corpus: Corpus, module: str) -> tuple[Path, list[Probe], list[Probe]]:
    """The copy, the fields that have a method to edit, and those whose annotation is wrong."""
    folder = copy_to_edit(corpus, module)
    fields = [slot for slot in report(binary, "infer", corpus, folder)["slots"] if slot["kind"] == "field"]
    random.Random(1).shuffle(fields)
    wanted, annotated, probes, shared = dict(FIELDS), set[Path](), list[Probe](), list[Probe]()
    for slot in fields:
        file, line = Path(slot["path"]), slot["line"] - 1
        if not wanted.get(slot["qualifier"]) or file in annotated:
            continue
        lines = file.read_text().split("\n")
        shape = rf"(    (?:(?:private|protected|public|final) )*)([A-Z]\w*(?:<.*>)? {slot['name']}(?: =.*)?;)"
        if match := re.fullmatch(shape, lines[line]):
            probe = Probe(file, line + 1, match[1], match[2], slot["name"])
            lines[line] = probe.field_line()
            if slot["qualifier"] == "Rep" and "final" not in probe.modifiers and len(probes) < OPEN_FILES:
                lines.insert(line + 1, probe.method_line())
                probes.append(probe)
            shared += [probe] if slot["qualifier"] == "Peer" else []
            file.write_text("\n".join(lines))
            annotated.add(file)
            wanted[slot["qualifier"]] -= 1
    if not probes:
        raise RuntimeError(f"{module} has no field to edit")
    return folder, probes, shared


def ends_statement(line: str) -> bool:
    return not line.strip() or line.endswith((";", "{", "}"))


def statements_in_error(binary: Path, corpus: Corpus, folder: Path) -> list[Statement]:
    """Calls and assignments that have an error and fill one line, each in another file."""
    errors = [it for it in report(binary, "check", corpus, folder)["diagnostics"] if it["severity"] == "error"]
    random.Random(1).shuffle(errors)
    by_file = dict[Path, Statement]()
    for error in errors:
        file, line = Path(error["path"]), error["line"] - 1
        before, text = file.read_text().split("\n")[line - 1 : line + 1]
        if re.fullmatch(r"\s+[\w.]+(\(| = ).*;", text) and ends_statement(before):
            by_file.setdefault(file, Statement(file, line, text))
    if not by_file:
        raise RuntimeError(f"no statement in {folder} has an error to mend")
    return list(by_file.values())[:OPEN_FILES]


def edit(client: Client, site: Site, line: int, text: str, raises: bool | None, ask: Asking | None = None) -> float:
    """The time to the edit's diagnostics, or to the answer to a request that is sent right behind it."""
    time.sleep(PAUSE_SECONDS)
    started = time.perf_counter()
    version = client.replace_line(site.file, line, text)
    asked = ask() if ask else None

    def shows_it(pushed: Json) -> bool:
        is_current: bool = pushed.get("version") == version
        if is_current and raises is not None and site.has_error(pushed) != raises:
            raise RuntimeError(f"in {site.file}, `{text.strip()}` did not {'raise' if raises else 'clear'} an error")
        return is_current

    shown = client.await_diagnostics(site.file, shows_it)
    return (shown if asked is None else client.await_answer(asked)) - started


def ask_about(client: Client, probe: Probe, request: str) -> int:
    method, column = {
        "hover": ("hover", len(probe.modifiers) + len("/*@Rep*/ ") + probe.declaration.index(f" {probe.name}") + 2),
        "completion": ("completion", len(probe.modifiers) + len("/*@R")),
        "hints": ("inlayHint", 0),
    }[request]
    start, end = {"line": probe.line, "character": column}, {"line": probe.line + 60, "character": 0}
    place = {"range": {"start": start, "end": end}} if request == "hints" else {"position": start}
    return client.ask(f"textDocument/{method}", {"textDocument": {"uri": probe.file.as_uri()}, **place})


def open_all(client: Client, probes: list[Probe]) -> float:
    """Returns when the first diagnostics came."""
    client.open(probes[0].file)
    shown = client.await_diagnostics(probes[0].file, lambda _: True)
    for probe in probes[1:]:
        client.open(probe.file)
    for probe in probes:
        client.await_answer(ask_about(client, probe, "hints"))
    return shown


def edit_in_tenure(binary: Path, corpus: Corpus, module: str, edits: int) -> Latencies:
    folder, probes, shared = annotated_copy(binary, corpus, module)
    statements = statements_in_error(binary, corpus, folder)
    found, started = Latencies(), time.perf_counter()
    with Client([binary, "server"], folder, {"jdk": str(corpus.jdk)}) as client:
        found.seconds["start"].append(open_all(client, probes) - started)
        for step in range(edits // 2):
            probe = probes[step % len(probes)]
            method, wrong, right = probe.error_line, probe.method_line("other"), probe.method_line()
            for kind, line, text, raises in [
                ("body", method, wrong, True),
                ("signature", method, probe.method_line("other", ", Object more"), True),
                ("signature", method, wrong, True),
                ("annotation", probe.line, probe.field_line("Peer"), None),
                ("annotation", probe.line, probe.field_line(), True),
                ("body", method, right, False),
                ("signature", method, probe.getter_line(leaks=False), False),
                ("body", method, probe.getter_line(leaks=True), True),
                ("body", method, probe.getter_line(leaks=False), False),
                ("signature", method, right, False),
            ]:
                found.seconds[kind].append(edit(client, probe, line, text, raises))
            for request in ("hover", "hints", "completion"):
                ask = partial(ask_about, client, probe, request)
                found.seconds[request].append(edit(client, probe, method, wrong, True, ask))
                found.seconds[request].append(edit(client, probe, method, right, False, ask))
        for step in range(edits):
            probe, raises = probes[step // 2 % len(probes)], step % 2 == 0
            time.sleep(LONGEST_THOUGHT_SECONDS * step / edits)
            text = probe.method_line("other" if raises else "this")
            found.seconds["body after a pause"].append(edit(client, probe, probe.error_line, text, raises))
        for step in range(edits // 4):
            probe = probes[step % len(probes)]
            line, package = next(
                it for it in enumerate(probe.file.read_text().split("\n")) if it[1].startswith("package ")
            )
            for text in (f"{package} import java.util.BitSet;", package):
                found.seconds["import"].append(edit(client, probe, line, text, None))
        for file in sorted({site.file for site in [*shared, *statements]} - {probe.file for probe in probes}):
            client.open(file)
        for probe in shared:
            client.await_answer(ask_about(client, probe, "hints"))
        for step in range(edits // 2):
            statement = statements[step % len(statements)]
            for text, raises in [("", False), (statement.text, True)]:
                found.seconds["far body"].append(edit(client, statement, statement.error_line, text, raises))
        for site in statements:
            for length in range(len(TYPED) + 1):
                text = f"{site.text} {TYPED[:length]}"
                found.seconds["keystroke"].append(edit(client, site, site.error_line, text, True))
            edit(client, site, site.error_line, site.text, True)
        for step in range(edits // 2):
            probe = shared[step % len(shared)]
            for qualifier in ("Peer", "Rep"):
                found.seconds["mistake"].append(edit(client, probe, probe.line, probe.field_line(qualifier), None))
        found.megabytes = client.megabytes(peak=True)
    return found


def soak(binary: Path, corpus: Corpus, module: str, edits: int) -> tuple[float, float]:
    """Resident memory after a tenth of the edits, and after all. Each brings a name never seen before."""
    folder, probes, _ = annotated_copy(binary, corpus, module)
    with Client([binary, "server"], folder, {"jdk": str(corpus.jdk)}) as client:
        open_all(client, probes)
        marks = []
        for step in range(1, edits + 1):
            probe, raises = probes[step // 10 % len(probes)], step % 2 == 1
            text = probe.method_line("other" if raises else "this", f", Object more{step // 4}")
            is_mark = step in (edits // 10, edits)
            text = text.replace("{", f"{{ Object local{step} = other;")
            edit(
                client,
                probe,
                probe.error_line,
                text,
                raises,
                partial(ask_about, client, probe, "hover") if is_mark else None,
            )
            if is_mark:
                marks.append(client.megabytes(peak=False))
    return marks[0], marks[-1]


def edit_all_annotated(binary: Path, corpus: Corpus, module: str, discipline: str, edits: int) -> Latencies:
    """With all that is inferred written out, a store or an addition is taken out of each of some files, and put back."""
    folder = copy_to_edit(corpus, module)
    run_once([*tenure_infer(binary, corpus, folder, discipline), "--write"])
    by_file = dict[Path, Statement]()
    for file in java_files(folder):
        for line, (before, text) in enumerate(pairwise(file.read_text().split("\n")), 1):
            if re.fullmatch(r"\s+(this\.\w+ = \w+|\w+\.(add|put|append)\(.*\));", text) and ends_statement(before):
                by_file[file] = Statement(file, line, text)
    statements, found = random.Random(1).sample(list(by_file.values()), min(len(by_file), 3 * OPEN_FILES)), Latencies()
    with Client([binary, "server"], folder, {"jdk": str(corpus.jdk), "discipline": discipline}) as client:
        for statement in statements:
            client.open(statement.file)
        client.await_diagnostics(statements[-1].file, lambda _: True)
        for step in range(edits // 2):
            statement = statements[step % len(statements)]
            for text in ("", statement.text):
                found.seconds["body"].append(edit(client, statement, statement.error_line, text, None))
    return found
