"""Entries of the cache that are made again if a crash or a disk cleaner has damaged them."""

import shutil
from collections.abc import Callable
from pathlib import Path

from fmu_units import ModelError, cached_folder


def checked_folder(
    kind: str, key: str, fill: Callable[[Path], None], is_whole: Callable[[Path], bool]
) -> Path:
    """Like `cached_folder`. It is for libraries, since loading one that is cut short is fatal."""
    folder = cached_folder(kind, key, fill)
    if is_whole(folder):
        return folder
    shutil.rmtree(folder, ignore_errors=True)
    if folder.is_dir() and not is_whole(folder):
        raise ModelError(
            f"the cache's folder {folder} is damaged and cannot be replaced. "
            "Delete it, or set STEAMCOSIM_CACHE to a folder that you can write to."
        )
    return cached_folder(kind, key, fill)


def has_size(file: Path, size: int) -> bool:
    return file.is_file() and file.stat().st_size == size
