"""A scenario's values with the place of each, and the list of what is wrong with them."""

import re
import tomllib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from fmu_units import ModelError
from orchestrator.errors import InputError
from orchestrator.expressions.errors import AlreadyReported, BadValue
from orchestrator.scenario.lines import KeyPath, has_long_key, key_lines
from orchestrator.text import quoted, read_text, suggest

LARGEST_FILE = 16 * 10**6
MOST_MARKS = 10**6
DEEPEST = 32
MOST_PROBLEMS = 200
_MOST_SYNTAX_FAULTS = 10
_LONGEST_MESSAGE = 4000
_TOML_ERROR = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)")
_REPEATED = "Cannot overwrite a value"
_WHOLE_PAIR = re.compile(r"[^=\[]+=[^\[{]*+(\{.*\}|\[.*\])?[^\[{]*")


class Place(NamedTuple):
    source: str
    line: int = 0
    layer: int = 0
    """Lower for a file that is extended."""

    def order(self) -> tuple[int, int]:
        return self.layer, self.line

    def __str__(self) -> str:
        return f"{self.source}:{self.line}" if self.line else self.source


class _Enough(InputError):
    """So many problems that the search for more ends."""


@dataclass
class Findings:
    problems: list[tuple[Place, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    """Warnings about encodings, which may also be the cause of the problems."""

    def add(self, place: Place, message: str) -> None:
        if len(message) > _LONGEST_MESSAGE:
            message = f"{message[: _LONGEST_MESSAGE // 2]} ... {message[-_LONGEST_MESSAGE // 4 :]}"
        self.problems.append((place, message))
        if len(self.problems) == MOST_PROBLEMS:
            raise _Enough(*self.error().problems, f"stopped after {MOST_PROBLEMS} problems")

    def error(self) -> InputError:
        ordered = sorted(dict.fromkeys(self.problems), key=lambda problem: problem[0].order())
        return InputError(*(f"{place}: {message}" for place, message in ordered), *self.guesses)

    def raise_problems(self) -> None:
        if self.problems:
            raise self.error()


@dataclass(frozen=True)
class Entry:
    """One value. A table's or list's `value` holds entries in turn.

    Its methods that ask for a table or a list report what is wrong and go on with what is left.
    The others raise BadValue, for `checking` to report.
    """

    key: str
    value: Any
    place: Place
    findings: Findings

    def complain(self, message: str) -> None:
        self.findings.add(self.place, message)

    def warn(self, message: str) -> None:
        self.findings.warnings.append(f"{self.place}: {message}")

    @contextmanager
    def checking(self) -> Iterator[None]:
        """Report a failure here and carry on, so that one pass finds every fault."""
        try:
            yield
        except AlreadyReported:
            pass
        except _Enough:
            raise
        except (BadValue, ModelError) as error:
            self.complain(str(error))
        except InputError as error:
            for problem in error.problems:
                self.complain(problem)

    def table(self, keys: Collection[str] | None = None) -> dict[str, "Entry"]:
        if not isinstance(self.value, dict):
            self.complain(f"'{self.key}' must be a table of keys and values, not {self.shown()}")
            return {}
        for key, entry in self.value.items():
            if keys is not None and key not in keys:
                entry.complain(f"unknown key {quoted(key)}. {suggest(key, keys, 'keys here')}")
        return {key: entry for key, entry in self.value.items() if keys is None or key in keys}

    def section(self, key: str) -> "Entry":
        """A table within this one, empty if it is absent."""
        found = self.value.get(key) if isinstance(self.value, dict) else None
        return found or replace(self, key=key, value={})

    def tables(self) -> list["Entry"]:
        if isinstance(self.value, list):
            return self.value
        if self.value != {}:
            heading = "sequences.steps" if self.key == "steps" else self.key
            self.complain(f"'{self.key}' is a list of tables, each headed [[{heading}]]")
        return []

    def items(self) -> list["Entry"]:
        """A list, where one value stands for a list of one."""
        return self.value if isinstance(self.value, list) else [self]

    def flattened(self, is_leaf: Callable[["Entry"], bool] = lambda entry: False) -> list["Entry"]:
        """The values below this table under their dotted names, however the keys were quoted."""
        found = []
        for entry in self.table().values():
            if isinstance(entry.value, dict) and entry.value and not is_leaf(entry):
                inner = entry.flattened(is_leaf)
                found += [replace(leaf, key=f"{entry.key}.{leaf.key}") for leaf in inner]
            else:
                found.append(entry)
        return sorted(found, key=lambda entry: entry.place.order())

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise BadValue(f"'{self.key}' must be a text in quotes, not {self.shown()}")
        return self.value

    def one_of(self, choices: Collection[str]) -> Any:
        if self.text() not in choices:
            raise BadValue(f"unknown {self.key} {self.shown()}. {suggest(self.value, choices)}")
        return self.value

    def path(self) -> Path:
        """An existing file or folder. A scenario written on Windows may have backslashes."""
        text, folder = self.text(), Path(self.place.source).parent
        try:
            for path in (folder / text, folder / text.replace("\\", "/")):
                if text and path.exists():
                    return path
            beside = [other.name for other in path.parent.glob("*") if other.suffix == path.suffix]
        except (OSError, ValueError):
            beside = []
        hint = suggest(path.name, beside, "files of that kind there") if beside else ""
        raise BadValue(f"there is no file {quoted(str(path), 300)}. {hint}".strip())

    def shown(self) -> str:
        if isinstance(self.value, dict | list):
            return "a table" if isinstance(self.value, dict) else "a list"
        return quoted(self.value) if isinstance(self.value, str) else str(self.value).lower()[:100]


def too_deep(where: object) -> InputError:
    return InputError(f"{where}: values are nested over the limit of {DEEPEST} deep")


def make_entry(
    path: KeyPath, value: Any, place: Callable[[KeyPath], Place], findings: Findings
) -> Entry:
    if len(path) > DEEPEST:
        raise too_deep(place(path))
    if isinstance(value, dict):
        value = {key: make_entry((*path, key), x, place, findings) for key, x in value.items()}
    elif isinstance(value, list | tuple):
        value = [make_entry((*path, index), x, place, findings) for index, x in enumerate(value)]
    key = next((part for part in reversed(path) if isinstance(part, str)), "")
    return Entry(key, value, place(path), findings)


def read_document(path: Path, findings: Findings, layer: int) -> Entry:
    text = read_text(path, LARGEST_FILE, findings.guesses.append)
    if sum(map(text.count, "\n,.[{")) > MOST_MARKS:  # each may begin a value, which takes memory
        raise InputError(
            f"{path}: the file is over the limit of {MOST_MARKS:,} lines, commas, dots and "
            "brackets. Long series of values belong in a table's file."
        )
    if has_long_key(text, DEEPEST):  # tomllib's time and memory grow with its length squared
        raise too_deep(path)
    text, data = _parsed(text, str(path), findings)
    lines = key_lines(text)
    return make_entry((), data, lambda key: Place(str(path), lines.get(key, 1), layer), findings)


def _parsed(text: str, source: str, findings: Findings) -> tuple[str, dict[str, Any]]:
    """Lines that are no TOML are reported and left out, so that the next ones are found too."""
    lines = text.split("\n")
    loses_nothing = True
    for _ in range(_MOST_SYNTAX_FAULTS if len(text) < 10**6 else 1):
        text = "\n".join(lines) + "\n"
        try:
            data = tomllib.loads(text)
        except RecursionError:
            raise too_deep(source) from None
        except ValueError as error:
            match = _TOML_ERROR.fullmatch(str(error))
            cause = match.group(1) if match else "A number has too many digits"
            number = int(match.group(2)) if match and match.group(2) else len(lines)
            line = lines[number - 1].strip(" \t")[:500]
            findings.add(Place(source, number), _syntax_fault(cause, line))
            loses_nothing &= cause == _REPEATED
            if not _WHOLE_PAIR.fullmatch(line) or "nclosed" in cause:
                break
            lines[number - 1] = ""
        else:
            if loses_nothing:
                return text, data
            break
    raise findings.error()


def _syntax_fault(cause: str, line: str) -> str:
    if cause == _REPEATED:
        key = line.partition("=")[0].strip().strip("\"'")
        return (
            f"{quoted(key)} is given twice. A key takes one value and a signal one source; "
            "several ports go in one list."
        )
    mend = ""
    if re.search("[“”„‘’]", line):
        mend = ' Use plain quotes (") in place of typographic ones.'
    elif re.search(r"[^\S \t]", line):
        mend = " Put a plain space in place of the no-break space."
    elif "\\" in line:
        mend = " Write paths with forward slashes."
    elif re.search(r"=\s*[-+]?\d+,\d", line):
        mend = " Write numbers with a decimal point."
    elif re.search(r"=\s*(True|False|TRUE|FALSE)\b", line):
        mend = " Write true and false in lower case."
    elif re.search(r"=\s*([-+]?[\d.]+(e[-+]?\d+)?\s*[^\d\s.,}\]#e]|(?!true|false)[A-Za-z])", line):
        mend = ' Quantities and texts go in quotes, as in "8 bar".'
    elif "nline table" in cause or "initial character" in cause:
        mend = " A table in braces stays on one line and has no comma at its end."
    return f"this is not valid TOML: {cause[0].lower()}{cause[1:]}, in {quoted(line)}.{mend}"
