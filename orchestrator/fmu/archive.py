"""Reading and unpacking an FMU's archive without trusting it."""

import hashlib
import posixpath
import re
import shutil
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from orchestrator.caching import checked_folder, has_size
from orchestrator.fmu.model import BadFmu

DESCRIPTION = "modelDescription.xml"

MIB = 2**20
MAX_ENTRIES = 100_000
MAX_DEPTH = 100
MAX_UNPACKED = 8192 * MIB
MAX_XML = 200 * MIB
MAX_EXPANSION = 200
# Tables of zeros pack very well, so the expansion counts only where the disk could suffer.
HARMLESS_SIZE = 256 * MIB

_UTF8_FLAG = 0x800
_EXPORT_AGAIN = "Export or download it again."


class Archive:
    """An open FMU whose entries have been checked and whose names are in normal form."""

    def __init__(self, file: zipfile.ZipFile, path: Path) -> None:
        self._file = file
        self._path = path
        entries = file.infolist()
        check_count(len(entries))
        named = [(_normal_name(_written_name(entry)), entry) for entry in entries]
        files = {name: e for name, e in named if name != "." and e.orig_filename[-1] not in "/\\"}
        self._entries = {name: self._follow(name, files) for name in files}
        check_size(sum(e.file_size for e in self._entries.values()), path.stat().st_size)
        odd = [raw for name, entry in files.items() if (raw := _written_name(entry)) != name]
        self.warnings = tuple(
            f"{path.name} has entry names that FMI does not allow, such as '{name}'; "
            "they were read as plain paths with forward slashes"
            for name in odd[:1]
        )

    def description(self) -> bytes:
        entry = self._entries.get(DESCRIPTION)
        if entry is None:
            for name in self._entries:
                if posixpath.basename(name) == DESCRIPTION:
                    raise BadFmu(
                        f"{DESCRIPTION} is in the folder '{posixpath.dirname(name)}', not at the "
                        "top of the archive. Zip that folder's contents, not the folder."
                    )
            raise BadFmu(f"the archive has no {DESCRIPTION}, so it is no FMU. {_EXPORT_AGAIN}")
        check_xml_size(entry.file_size)
        with self._file.open(entry) as stream:
            return stream.read(entry.file_size)

    def unpack(self) -> Path:
        """The folder in the cache that holds the files. Equal archives share it."""
        with self._path.open("rb") as stream:
            key = hashlib.file_digest(stream, "sha256").hexdigest()[:32]
        sizes = {name: entry.file_size for name, entry in self._entries.items()}
        return unpacked(key, self._extract, sizes)

    def _extract(self, folder: Path) -> None:
        for name, entry in self._entries.items():
            target = folder / name
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
                with self._file.open(entry) as source, target.open("wb") as sink:
                    shutil.copyfileobj(source, sink)
            except OSError as error:
                raise BadFmu(
                    f"its entry '{name}' cannot be unpacked into {folder.parent}: "
                    f"{error.strerror}. Make room there, or export the FMU again."
                ) from error
            if entry.external_attr >> 16 & stat.S_IXUSR:
                target.chmod(0o755)
        provide_resources(folder)

    def _follow(self, name: str, files: dict[str, zipfile.ZipInfo]) -> zipfile.ZipInfo:
        """The entry with the content. A link, as versioned libraries have, becomes a copy."""
        target = name
        for _ in range(8):
            entry = files.get(target)
            if entry is None:
                break
            _check_readable(entry)
            if not stat.S_ISLNK(entry.external_attr >> 16):
                return entry
            with self._file.open(entry) as stream:
                text = stream.read(4096).decode(errors="replace")
            target = posixpath.normpath(posixpath.join(posixpath.dirname(target), text))
        raise BadFmu(
            f"its entry '{name}' is a link that leads to no file in the archive. "
            "Pack the file itself."
        )


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    try:
        with zipfile.ZipFile(path) as file:
            yield Archive(file, path)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError) as error:
        with path.open("rb") as stream:
            if stream.read(24) == b"version https://git-lfs.":
                raise BadFmu("it is a Git LFS pointer, not the FMU. Run `git lfs pull`.") from error
        raise BadFmu(f"it is corrupt or not a zip archive ({error}). {_EXPORT_AGAIN}") from error


def unpacked(key: str, fill: Callable[[Path], None], sizes: Mapping[str, int]) -> Path:
    """An FMU's folder in the cache. Only binaries are checked: an FMU may write to the rest."""
    binaries = {name: size for name, size in sizes.items() if name.startswith("binaries/")}

    def is_whole(folder: Path) -> bool:
        return all(has_size(folder / name, size) for name, size in binaries.items())

    return checked_folder("unpacked", key, fill, is_whole)


def provide_resources(folder: Path) -> None:
    """Some FMUs look for this folder even though they have nothing in it."""
    if not (folder / "resources").exists():
        (folder / "resources").mkdir()


def check_count(entries: int) -> None:
    if entries > MAX_ENTRIES:
        raise BadFmu(
            f"it has more than {MAX_ENTRIES:,} entries, which is the limit. "
            "Export it with fewer resources."
        )


def check_xml_size(size: int) -> None:
    if size > MAX_XML:
        raise BadFmu(
            f"its description has {size // MIB:,} MiB, and the limit is {MAX_XML // MIB} MiB. "
            "Export it without its internal variables."
        )


def _written_name(entry: zipfile.ZipInfo) -> str:
    """Some tools write UTF-8 without saying so, which zipfile takes for a DOS code page."""
    if not entry.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):
            return entry.orig_filename.encode("cp437").decode()
    return entry.orig_filename


def _normal_name(raw: str) -> str:
    name = posixpath.normpath(raw.replace("\\", "/"))
    if name.startswith("/") or name.split("/")[0] == ".." or re.search(r"(^|/)[A-Za-z]:", name):
        raise BadFmu(
            f"its entry '{raw}' would be written outside the FMU's folder. "
            "Do not use this file; ask its author for a sound one."
        )
    if name.count("/") > MAX_DEPTH:
        raise BadFmu(f"its folders nest more than {MAX_DEPTH} deep, the limit. {_EXPORT_AGAIN}")
    return name


def _check_readable(entry: zipfile.ZipInfo) -> None:
    if entry.flag_bits & 1:
        raise BadFmu(f"its entry '{entry.filename}' is encrypted. Zip it without a password.")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise BadFmu(
            f"its entry '{entry.filename}' is packed by a method that FMI does not allow. "
            "Zip it again with the method 'deflate'."
        )


def check_size(unpacked: int, packed: int) -> None:
    if unpacked > min(MAX_UNPACKED, max(HARMLESS_SIZE, MAX_EXPANSION * packed)):
        raise BadFmu(
            f"it would unpack to {unpacked // MIB:,} MiB from {packed / MIB:,.1f} MiB. The limits "
            f"are {MAX_UNPACKED // MIB:,} MiB and, above {HARMLESS_SIZE // MIB} MiB, "
            f"{MAX_EXPANSION} times the archive's size. If it is not an archive bomb, "
            "keep its large data outside it."
        )
