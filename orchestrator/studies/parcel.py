"""A job with every file that it needs, for a worker that shares no disk with the client."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path

from fmu_units import cached_folder
from fmu_units.cache import digest
from fmu_units.toolchain import HOST
from orchestrator.errors import InputError
from orchestrator.scenario.document import Entry
from orchestrator.scenario.sources import Products, Source
from orchestrator.studies.cases import Job

_FILE_KEYS = {"units": ("fmu", "modelica", "python"), "tables": ("file",)}


def named_files(document: Entry) -> list[Path]:
    return [keys[key].path() for keys, key in _file_keys(document)]


def _file_keys(document: Entry) -> list[tuple[dict[str, Entry], str]]:
    """Each key of a checked scenario that names a file, with its table."""
    return [
        (owner.value, key)
        for section, keys in _FILE_KEYS.items()
        for owner in document.section(section).table().values()
        for key in keys
        if key in owner.value
    ]


def contents(path: Path) -> dict[str, bytes]:
    """A file, or the files in a folder, by their paths from its parent."""
    files = sorted(path.rglob("*")) if path.is_dir() else [path]
    if path.name == "results.csv":
        files.append(path.with_name("summary.json"))  # it has the columns' units
    try:
        return {x.relative_to(path.parent).as_posix(): x.read_bytes() for x in files if x.is_file()}
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}") from error


@dataclass(frozen=True)
class Parcel:
    job: Job
    """Its paths are relative to the folder of the files."""
    files: dict[str, bytes]
    release: str
    platform: str

    def unpack(self) -> Job:
        if self.release != (own := version("steamcosim")):
            raise InputError(f"it has steamcosim {own}. Install {self.release} there too.")

        def fill(folder: Path) -> None:
            for name, content in self.files.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(content)

        folder = cached_folder("parcels", digest(*self.files, *self.files.values()), fill)
        job = _moved(self.job, folder.joinpath, lambda entry: Path(entry.value))
        # Another kind of machine cannot load the client's binaries, and builds its own.
        return job if self.platform == HOST.name else replace(job, products=Products())


def pack(job: Job) -> Parcel:
    files: dict[str, bytes] = {}
    places: dict[Path, Path] = {}

    def stow(path: Path) -> Path:
        if path not in places:
            folder, whole = str(len(places)), path.resolve()
            files.update({f"{folder}/{name}": data for name, data in contents(whole).items()})
            places[path] = Path(folder, whole.name)
        return places[path]

    return Parcel(_moved(job, stow, Entry.path), files, version("steamcosim"), HOST.name)


def _moved(job: Job, move: Callable[[Path], Path], path_of: Callable[[Entry], Path]) -> Job:
    document: Entry = pickle.loads(pickle.dumps(job.document))
    for keys, key in _file_keys(document):
        keys[key] = replace(keys[key], value=move(path_of(keys[key])).as_posix())
    sources = [
        Source(
            old.kind,
            move(old.origin) if isinstance(old.origin, Path) else old.origin,
            old.class_name,
            {
                key: replace(outline, path=move(outline.path))
                for key, outline in old.outlines.items()
            },
            {key: move(path) for key, path in old.builds.items()},
        )
        for old in job.products.sources
    ]
    fused = {key: move(path) for key, path in job.products.fused.items()}
    return replace(job, document=document, products=Products({x: x for x in sources}, fused))
