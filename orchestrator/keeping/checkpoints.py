"""Checkpoints: when a run writes them, their files, and which of them may be used."""

import hashlib
import hmac
import json
import math
import os
import secrets
import time
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

from fmu_units import ModelError, cached_folder
from orchestrator.keeping.codec import BadState
from orchestrator.keeping.environment import versions
from orchestrator.keeping.writing import sha256
from orchestrator.results import RunFolder
from orchestrator.results.folder import EVENTS, KEPT, MANIFEST, RESULTS
from orchestrator.results.sheet import Mark
from orchestrator.unit import UnitError

FORMAT = 1
WALL_INTERVAL = 20.0
LARGEST_STATE = 2**30
_FOLDER, _HEADER, _STATE = "checkpoints", "checkpoint.json", "state.json"


@dataclass(frozen=True)
class Checkpoint:
    time: float
    marks: tuple[Mark, Mark]
    state: bytes


class Checkpoints:
    """Writes those that were asked for, and one by the wall clock, which the next replaces."""

    def __init__(
        self, store: RunFolder, start: float, every: float | None, state: Callable[[], bytes]
    ) -> None:
        self._store, self._start, self._state = store, start, state
        self._every = max(every or math.inf, 1e-12)
        self._count = 0
        self._due = time.monotonic() + WALL_INTERVAL
        self.trouble: str | None = None
        """Why there are no more."""

    def pass_over(self, now: float) -> bool:
        """Whether a checkpoint that was asked for has come due since the last call."""
        before = self._count
        self._count = math.floor((now - self._start) / self._every + 1e-9)
        return self._count > before

    def consider(self, now: float) -> None:
        is_asked = self.pass_over(now)
        began = time.monotonic()
        if self.trouble or not (is_asked or began > self._due):
            return
        try:
            self._write(now, f"{now!r}s.zip" if is_asked else "latest.zip")
        except (UnitError, BadState, ModelError, OSError) as error:
            self.trouble = (
                f"there is no checkpoint from {now:g} s on, so a resume or a branch will compute "
                f"that part again. The cause is {error}"
            )
        ended = time.monotonic()
        self._due = ended + max(WALL_INTERVAL, 50 * (ended - began))

    def _write(self, now: float, name: str) -> None:
        assert self._store.path
        kept, state = self._store.path / KEPT, self._state()
        header = {
            "format": FORMAT,
            "time": now,
            "versions": versions(),
            "manifest": sha256(kept / MANIFEST),
            "written": [mark._asdict() for mark in self._store.marks()],
        }
        header["sha256"] = digest = _digest(header, state)
        header["seal"] = _seal(digest)
        (kept / _FOLDER).mkdir(exist_ok=True)
        draft = kept / _FOLDER / ".part"
        with draft.open("wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                archive.writestr(_HEADER, json.dumps(header, indent=2))
                archive.writestr(_STATE, state)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(draft.with_name(name))


def _digest(header: dict[str, Any], state: bytes) -> str:
    facts = {key: value for key, value in header.items() if key not in ("sha256", "seal")}
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode() + state).hexdigest()


def _seal(digest: str) -> str:
    """Shows later that this user wrote it, by a random key that stays in their cache."""

    def make_key(folder: Path) -> None:
        (folder / "key").write_bytes(secrets.token_bytes(32))

    key = cached_folder("checkpoints", "seal", make_key) / "key"
    return hmac.new(key.read_bytes(), digest.encode(), "sha256").hexdigest()


def last_checkpoint(
    folder: Path, until: float, needs_seal: bool, notes: list[str]
) -> Checkpoint | None:
    """The last that can be used, at or before `until`. `notes` is told why later ones cannot."""
    faults: dict[str, Path] = {}
    headers = []
    for path in sorted((folder / KEPT / _FOLDER).glob("*.zip")):
        try:
            header = json.loads(_read(path, _HEADER))
            headers.append((float(header["time"]), path, header))
        except (BadState, ValueError, TypeError, KeyError, OverflowError, RecursionError):
            faults.setdefault("it is damaged", path)
    found = None
    for at, path, header in sorted((x for x in headers if x[0] <= until), reverse=True):
        try:
            found = Checkpoint(at, _marks(folder, header), _read(path, _STATE))
            if header.get("sha256") != _digest(header, found.state):
                raise BadState("it is damaged")
            if needs_seal and header.get("seal") != _seal(header["sha256"]):
                raise BadState(
                    "it was written elsewhere or before the cache was emptied, and the state of "
                    "a Python unit or a foreign FMU may hold code"
                )
            break
        except BadState as fault:
            found = None
            faults.setdefault(str(fault), path)
    notes += [f"the checkpoint {path.name} is not used: {fault}" for fault, path in faults.items()]
    return found


def _read(path: Path, name: str) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.getinfo(name).file_size > LARGEST_STATE:
                raise BadState(f"it is over the limit of {LARGEST_STATE >> 30} GiB")
            return archive.read(name)
    except (
        OSError,
        LookupError,
        ValueError,
        EOFError,
        RuntimeError,
        BadZipFile,
        zlib.error,
    ) as error:
        raise BadState("it is damaged") from error


def _marks(folder: Path, header: dict[str, Any]) -> tuple[Mark, Mark]:
    """Where the results stood at a checkpoint, provided that it fits this folder and release."""
    if header.get("format") != FORMAT or header.get("versions") != versions():
        raise BadState("it is from another release or platform")
    if header.get("manifest") != sha256(folder / KEPT / MANIFEST):
        raise BadState("it is from another run")
    try:
        rows, events = (Mark(**mark) for mark in header["written"])
        for name, mark in ((RESULTS, rows), (EVENTS, events)):
            if Mark().extended(folder / name, mark.size) != mark:
                raise BadState(f"{name} no longer holds what it did then")
    except (OSError, ValueError, TypeError, KeyError) as error:
        raise BadState("it is damaged, or the results are gone") from error
    return rows, events
