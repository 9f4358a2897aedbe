"""Reading what `keep` wrote."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from orchestrator.errors import InputError
from orchestrator.fmu import read_description
from orchestrator.keeping.environment import versions
from orchestrator.keeping.inputs import Input, read_inputs
from orchestrator.keeping.writing import FORMAT, sha256
from orchestrator.results.folder import MANIFEST, SCENARIO
from orchestrator.scenario.document import Entry
from orchestrator.scenario.extending import read_whole
from orchestrator.scenario.sources import Outline, Products, Source

_SIGNS_OF_DAMAGE = (
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    OverflowError,
    RecursionError,
)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except _SIGNS_OF_DAMAGE as error:
        raise InputError(f"{path} is damaged ({error!r}). Restore it from a copy.") from error


def read_json(path: Path) -> Any:
    content = json.loads(path.read_bytes())
    if content["format"] != FORMAT:
        raise InputError(
            f"{path}: this release reads format {FORMAT}, not {content['format']!r}. "
            "A higher number needs a newer steamcosim."
        )
    return content


class Kept:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        with reading(self.folder / MANIFEST):
            self._manifest = manifest = read_json(self.folder / MANIFEST)
            self.changes = dict(manifest["set"])
            self.is_fused = bool(manifest["fused"])
            self.checkpoint_every = float(manifest["checkpoint_every"] or 0) or None
            if not (self.checkpoint_every or 1) > 0:
                raise ValueError("checkpoint_every is no length of time")
            self._has_inputs = manifest["has_inputs"]
            self._hashes = {self._file(name): x for name, x in manifest["sha256"].items()}

    def _file(self, name: str) -> Path:
        for path in (PurePosixPath(name), PureWindowsPath(name)):
            if path.anchor or ".." in path.parts:
                raise ValueError(f"{name} lies outside the folder")
        return self.folder / name

    def _product(self, name: str) -> Path:
        if (file := self._file(name)) not in self._hashes:
            raise ValueError(f"{name} has no hash")
        return file

    @cached_property
    def inputs(self) -> list[Input]:
        return read_inputs(self.folder) if self._has_inputs else []

    def fingerprint(self) -> str:
        """Of all that decides the results."""
        return repr((sha256(self.folder / MANIFEST), self.inputs, versions()))

    def changed_files(self) -> list[str]:
        """The kept files that are gone, or are not what they were."""
        with reading(self.folder):
            changed = [x for x, was in self._hashes.items() if not x.is_file() or sha256(x) != was]
        return [path.relative_to(self.folder.parent).as_posix() for path in changed]

    def document(self) -> Entry:
        return read_whole(self.folder / SCENARIO)

    def products(self) -> Products:
        """On another platform its binaries are of no use, and the models are built again."""
        products = Products()
        with reading(self.folder / MANIFEST):
            if self._manifest["platform"] == versions()["platform"]:
                products.sources.update({x: x for x in map(self._source, self._manifest["models"])})
                products.fused.update(
                    {key: self._product(name) for key, name in self._manifest["fused"].items()}
                )
        return products

    def _source(self, model: dict[str, Any]) -> Source:
        kind, origin = model["kind"], model["origin"]
        source = Source(kind, origin if kind == "model" else self._file(origin), model["class"])
        home = self.folder.joinpath(*PurePosixPath(origin).parts[:2])
        copies = tuple(x for x in self._hashes if x.suffix == ".mo" and x.is_relative_to(home))
        for one in model["descriptions"]:
            file = self._product(one["file"])
            source.outlines[frozenset(one["settings"].items())] = Outline(
                read_description(file),
                file,
                frozenset(one["structural"]),
                frozenset(one["derived"]),
                copies,
            )
        for one in model["fmus"]:
            source.builds[frozenset(one["settings"].items())] = self._product(one["file"])
        return source
