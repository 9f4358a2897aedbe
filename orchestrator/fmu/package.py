"""An FMU on disk: an archive, an unpacked folder or, to be described only, its XML."""

import hashlib
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from orchestrator.fmu import archive
from orchestrator.fmu.archive import DESCRIPTION
from orchestrator.fmu.model import BadFmu


@dataclass(frozen=True)
class Package:
    """It equals an earlier one only while its files are unchanged, so it can key a cache."""

    path: Path
    stamps: tuple[tuple[int, ...], ...]

    @classmethod
    def at(cls, path: Path) -> "Package":
        if path.is_dir():
            if not (path / DESCRIPTION).is_file():
                raise BadFmu(f"it is a folder with no {DESCRIPTION}. Name a .fmu file.")
            files = files_in(path)
        elif path.exists() and not path.is_file():
            raise BadFmu("it is not a regular file. Name a .fmu file.")
        else:
            files = [path]
        statuses = (file.stat() for file in files)
        stamps = tuple((s.st_ino, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for s in statuses)
        return cls(path.absolute(), stamps)

    @property
    def is_only_xml(self) -> bool:
        return self.path.suffix.lower() == ".xml" and self.path.is_file()

    def description(self) -> bytes:
        file = self.path / DESCRIPTION if self.path.is_dir() else self.path
        if file.suffix.lower() == ".xml":
            archive.check_xml_size(file.stat().st_size)
            return file.read_bytes()
        with archive.open_archive(file) as opened:
            return opened.description()

    def unpack(self) -> tuple[Path, tuple[str, ...]]:
        """A copy of the files in the cache, and warnings about them."""
        if self.path.is_dir():
            return _copy_to_cache(self.path), ()
        if self.is_only_xml:
            raise BadFmu("it is only a description. Name the .fmu file, or the FMU's folder.")
        with archive.open_archive(self.path) as opened:
            return opened.unpack(), opened.warnings


def files_in(folder: Path) -> list[Path]:
    def walk() -> Iterator[Path]:
        yield folder / DESCRIPTION
        for part in ("binaries", "sources", "resources"):
            yield from (folder / part).rglob("*")

    entries = list(islice(walk(), archive.MAX_ENTRIES + 1))
    archive.check_count(len(entries))
    return sorted(path for path in entries if path.is_file())


def _copy_to_cache(folder: Path) -> Path:
    names = [path.relative_to(folder) for path in files_in(folder)]
    sizes = {name.as_posix(): (folder / name).stat().st_size for name in names}
    size = sum(sizes.values())
    archive.check_size(size, size)
    key = hashlib.sha256()
    for name in names:
        with (folder / name).open("rb") as stream:
            key.update(bytes(name) + b"\0" + hashlib.file_digest(stream, "sha256").digest())

    def copy(target: Path) -> None:
        for name in names:
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(folder / name, target / name)
        archive.provide_resources(target)

    return archive.unpacked(key.hexdigest()[:32], copy, sizes)
