"""What the three studies share: their outcome, their folder and their signs of life."""

import json
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from orchestrator.errors import InputError
from orchestrator.expressions.slot import Slot
from orchestrator.locking import try_lock
from orchestrator.results.folder import SUMMARY, new_folder
from orchestrator.scenario import Scenario
from orchestrator.text import quoted
from orchestrator.writing import write_whole

if TYPE_CHECKING:
    from pandas import DataFrame

FORMAT = 1
PathLike = str | os.PathLike[str]
_LOG_EVERY = 30.0
_MOST_WARNINGS = 30


class Study:
    """The outcome of `sweep`, `size` or `fit`: the same as its folder holds."""

    def __init__(
        self,
        summary: dict[str, Any],
        folder: Path | None,
        table: Callable[[], "DataFrame"],
        slots: Mapping[str, Slot | None],
    ) -> None:
        self.summary = summary
        self.folder = folder
        self._table, self._slots = table, slots

    @cached_property
    def table(self) -> "DataFrame":
        """A row for each case of a sweep, each size that was found, or each fitted parameter."""
        return self._table()

    def __repr__(self) -> str:
        return f"<Study of {self.summary['title']!r}: {self.summary['study']}>"


def slots_of(study: Study) -> Mapping[str, Slot | None]:
    """What stands for each name, figure or error, to show it in its usual unit."""
    return study._slots


@dataclass(frozen=True)
class Numbered:
    """In place of a folder's path: a number is added to its name if it exists."""

    wanted: Path

    def __fspath__(self) -> str:
        return str(self.wanted)


class Warnings(list[str]):
    def add(self, message: str) -> None:
        if message not in self and len(self) < _MOST_WARNINGS:
            self.append(message)


class Folder:
    """Nothing is written or removed before `open`, so bad input costs no earlier study."""

    def __init__(self, out: PathLike, overwrite: bool) -> None:
        self.path = Path(out)
        self._is_numbered = isinstance(out, Numbered) and not overwrite
        self._overwrite = overwrite
        self.earlier: dict[str, Any] = {}
        """The summary of the study that is there."""
        try:
            found = {} if self._is_numbered else json.loads((self.path / SUMMARY).read_bytes())
            self.earlier = found if isinstance(found, dict) and "study" in found else {}
        except (OSError, ValueError):
            pass

    def claim(self, names: list[str], inputs: list[Path]) -> None:
        """Refuse early what `open` could not do without loss."""
        wanted = self.path.parent if self._is_numbered else self.path
        nearest = next(x for x in (wanted, *wanted.absolute().parents) if os.path.lexists(x))
        if not (os.path.isdir(nearest) and os.access(nearest, os.W_OK)):  # noqa: PTH112 (no error)
            raise InputError(f"{nearest} is no folder that you can write in. Choose another.")
        if self._is_numbered:
            return
        targets = [self.path / name for name in (SUMMARY, *names, *self._earlier_files())]
        read = {path.resolve() for path in inputs}
        if lost := [path for path in targets if path.resolve() in read]:
            raise InputError(f"the results would replace {lost[0]}. Choose another folder.")
        if not self._overwrite and (held := [x for x in targets if os.path.lexists(x)]):
            raise InputError(
                f"{self.path} holds other results already ({held[0].name}). Choose another "
                "folder, or replace them with --overwrite (in Python: overwrite=True)."
            )

    def _earlier_files(self) -> list[str]:
        names = self.earlier.get("files")
        return [Path(str(name)).name for name in names] if isinstance(names, list) else []

    @contextmanager
    def open(self) -> Iterator[None]:
        with self.writing():
            if self._is_numbered:
                self.path = new_folder(self.path)
            self.path.mkdir(parents=True, exist_ok=True)
        with _holding(self.path):
            with self.writing():
                for name in self._earlier_files() if self._overwrite else ():
                    (self.path / name).unlink(missing_ok=True)
            yield

    @contextmanager
    def writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
            raise InputError(f"cannot write in {self.path}: {cause}") from error

    def write(self, summary: dict[str, Any], files: Mapping[str, bytes]) -> None:
        for name, content in files.items():
            write_whole(self.path / name, content)
        summary["files"] = list(dict.fromkeys([*summary.get("files", ()), *files]))
        write_whole(self.path / SUMMARY, json.dumps(summary, indent=2).encode() + b"\n")


@contextmanager
def _holding(folder: Path) -> Iterator[None]:
    """Two studies in one folder would spoil both. The system drops the lock however one ends."""
    with ExitStack() as stack:
        with suppress(OSError):  # Windows cannot open a folder
            stack.callback(os.close, descriptor := os.open(folder, os.O_RDONLY))
            if not try_lock(descriptor):
                raise InputError(
                    f"a study is still writing to {folder}. Wait for it, or stop it first."
                )
        yield


@contextmanager
def folder_or_scratch(out: PathLike | None, overwrite: bool) -> Iterator[Folder]:
    if out is not None:
        yield Folder(out, overwrite)
        return
    with tempfile.TemporaryDirectory() as scratch:
        yield Folder(scratch, overwrite)


def heading(study: str, scenario: Scenario) -> dict[str, Any]:
    """The start of every study's summary."""
    return {
        "format": FORMAT,
        "study": study,
        "title": scenario.title,
        "scenario": str(scenario.path),
        "set": dict(scenario.changes),
        "versions": {"steamcosim": version("steamcosim")},
    }


def whole_number(option: str, value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, Real) or value % 1:
        raise InputError(f"{option} takes a whole number, not {quoted(str(value))}")
    return int(float(value))


def as_csv(frame: "DataFrame") -> bytes:
    return frame.to_csv(index=False, lineterminator="\n").encode(errors="backslashreplace")


class Progress:
    """A bar on a terminal. In a log, a line now and then."""

    def __init__(self, shown: bool) -> None:
        self._shown = shown
        self._told: set[str] = set()

    def say(self, text: str) -> None:
        if self._shown and text not in self._told:
            self._told.add(text)
            print(text, file=sys.stderr, flush=True)

    def tell(self, work: str) -> None:
        """Of work that is about to be done, if it may be long."""
        if work.startswith("Compiling"):
            self.say(f"{work} ...")

    @contextmanager
    def counting(
        self, noun: str, total: int | None = None, done: int = 0
    ) -> Iterator[Callable[[], object]]:
        """Gives the function to call for each one that is done."""
        from tqdm import tqdm

        is_terminal = sys.stderr.isatty() or "ipykernel" in sys.modules
        last_line = time.monotonic()

        def log() -> None:
            nonlocal done, last_line
            done += 1
            if self._shown and time.monotonic() - last_line > _LOG_EVERY:
                last_line = time.monotonic()
                whole = f" of {total:,}" if total else ""
                print(f"{done:,}{whole} {noun}s", file=sys.stderr, flush=True)

        if not (self._shown and is_terminal):
            yield log
            return
        with tqdm(total=total, initial=done, unit=f" {noun}s", leave=False, smoothing=0.05) as bar:
            yield bar.update
