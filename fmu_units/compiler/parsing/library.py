"""Finding and reading the files of Modelica packages, only as they are needed."""

import codecs
from collections.abc import Iterator
from pathlib import Path

from fmu_units.cache import file_digest
from fmu_units.compiler.parsing.classes import parse
from fmu_units.compiler.parsing.syntax import ClassDefinition, Place, SourceFile
from fmu_units.errors import ModelError

MAX_FILE_BYTES = 16 * 2**20
_MAX_FILE_NAME = 255


class Library:
    def __init__(self) -> None:
        self.consulted: dict[str, str | None] = {}
        """Each file that was looked for, with its hash, or None if it was not there."""
        self.refuses_twins = False
        """Whether two classes of one name are an error. Otherwise the nearer one is meant."""
        self._files: dict[Path, SourceFile] = {}
        self._absent: set[tuple[tuple[Path, ...], str]] = set()

    def read(self, path: Path) -> SourceFile:
        if path not in self._files:
            self.consulted[str(path)] = file_digest(path)
            source = self._files[path] = parse(_read_text(path), str(path))
            if path.name == "package.mo":
                for definition in source.classes.values():
                    definition.folders = (path.parent,)
        return self._files[path]

    def stored_class(self, package: ClassDefinition, name: str) -> ClassDefinition | None:
        """A class of `package` that lies in a file of its own."""
        can_be_file = not name.startswith("'") and len(f"{name}.mo") <= _MAX_FILE_NAME
        if not can_be_file or (package.folders, name) in self._absent:
            return None
        found = self._stored(package, name)
        first = next(found, None)
        if first is None:
            self._absent.add((package.folders, name))
        elif self.refuses_twins:
            for twin in found:
                self.require_same(first, twin)
        return first

    def require_same(self, one: ClassDefinition, other: ClassDefinition) -> None:
        if self.consulted[one.place.file] != self.consulted[other.place.file]:
            raise other.place.error(
                f"`{other.name}` is also defined at {one.place}, and one plant cannot be fused "
                "from both. Rename one."
            )

    def _stored(self, package: ClassDefinition, name: str) -> Iterator[ClassDefinition]:
        for folder in package.folders:
            for path in (folder / f"{name}.mo", folder / name / "package.mo"):
                if not path.is_file():
                    self.consulted[str(path)] = None
                elif name in self.read(path).classes:
                    yield self.read(path).classes[name]
                elif package.name:
                    raise Place(str(path), 1).error(f"this file must define the class `{name}`.")


def stored_names(package: ClassDefinition) -> list[str]:
    return [
        entry.stem
        for folder in package.folders
        for entry in sorted(folder.iterdir())
        if (entry.suffix == ".mo" and entry.stem != "package") or (entry / "package.mo").is_file()
    ]


def _read_text(path: Path) -> str:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise ModelError(
                f"{path}: larger than {MAX_FILE_BYTES >> 20} MiB. Split it into a package."
            )
        data = path.read_bytes()
    except OSError as error:
        raise ModelError(f"{path}: cannot be read: {error.strerror}.") from error
    try:
        is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        # Outside strings and comments Modelica is ASCII, so the code page cannot change a result.
        text = data.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")
