"""A cache of build products, keyed by content and safe under concurrent builds."""

import hashlib
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from pathlib import Path

from platformdirs import user_cache_path

from fmu_units.errors import ModelError

_COARSEST_STAMP = 3.0  # seconds; FAT rounds to two


def cache_root() -> Path:
    """The folder of the cache. It may be deleted whenever nothing runs."""
    chosen = os.environ.get("STEAMCOSIM_CACHE")
    return Path(chosen).absolute() if chosen else user_cache_path("steamcosim", appauthor=False)


def digest(*parts: str | bytes) -> str:
    """A hash of the parts that also depends on where each one ends."""
    result = hashlib.sha256()
    for part in parts:
        data = part.encode() if isinstance(part, str) else part
        result.update(b"%d:" % len(data))
        result.update(data)
    return result.hexdigest()[:32]


def file_digest(path: str | Path) -> str | None:
    """The hash of a file's content, or None if it cannot be read."""
    try:
        status = os.stat(path)  # noqa: PTH116 (making a Path would take longer than the call)
        # A file that was just written can change again within one tick of its time stamps.
        if time.time() - max(status.st_mtime, status.st_ctime) < _COARSEST_STAMP:
            return _hashed(path)
        stamp = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
        return _hashed_once(path, stamp)
    except OSError:
        return None


def _hashed(path: str | Path) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:32]


@lru_cache(maxsize=4096)
def _hashed_once(path: str | Path, stamp: tuple[int, ...]) -> str:
    return _hashed(path)


def is_whole(folder: Path, needs: Sequence[str]) -> bool:
    return all(any(folder.glob(pattern)) for pattern in needs)


def cached_folder(
    kind: str, key: str, fill: Callable[[Path], None], needs: Sequence[str] = ()
) -> Path:
    """The folder for `key`, which `fill` writes if it is not there yet.

    A folder appears whole, by one rename, so a killed or concurrent build leaves no half entry.
    A disk cleaner can, so a folder that lacks a file for one of the patterns in `needs` is redone.
    """
    folder = cache_root() / kind / key
    if folder.is_dir():
        if is_whole(folder, needs):
            return folder
        shutil.rmtree(folder, ignore_errors=True)
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(prefix="draft-", dir=folder.parent))
    except OSError as error:
        raise ModelError(
            f"cannot write to the cache {cache_root()}: {error.strerror}. "
            "Set STEAMCOSIM_CACHE to a folder that you can write to."
        ) from error
    try:
        fill(draft)
        try:
            draft.rename(folder)
        except OSError:
            if not folder.is_dir():  # otherwise another build got there first
                raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return folder


@contextmanager
def taking_turns(key: str) -> Iterator[None]:
    """Wait for any other build of `key`, whose product can then be used.

    The system drops the lock if its holder dies. Where there are no locks, both builds run.
    """
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                (cache_root() / "locks").mkdir(parents=True, exist_ok=True)
                file = stack.enter_context((cache_root() / "locks" / key).open("ab"))
                fcntl.flock(file, fcntl.LOCK_EX)
                stack.callback(fcntl.flock, file, fcntl.LOCK_UN)  # a forked child shares it
        yield
