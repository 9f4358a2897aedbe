"""From a path to a unit that is ready to open, with every fault found before the run."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path

from fmu_units import ModelError
from orchestrator.errors import InputError
from orchestrator.fmu.description import parse_model
from orchestrator.fmu.isolation import IsolatedUnit
from orchestrator.fmu.library import NeedsSearchPath, is_spoiled
from orchestrator.fmu.model import BadFmu, Model, Recipe
from orchestrator.fmu.opening import open_here
from orchestrator.fmu.options import LoadOptions, check_options, choose_interface, choose_solver
from orchestrator.fmu.package import Package
from orchestrator.fmu.platforms import explain_missing_binary, find_binary
from orchestrator.fmu.sources import check_sources, compile_fmu, needs_compiling
from orchestrator.unit import Description, Unit, UnitError

DEFAULT_TIME_LIMIT = 60.0

_Sizes = frozenset[tuple[str, float]]


@dataclass(frozen=True)
class PreparedFmu:
    description: Description
    open: Callable[[], Unit]


def read_description(path: Path | str, settings: Mapping[str, object] | None = None) -> Description:
    """Describe an FMU, or a modelDescription.xml, without running any of its code."""
    return read_model(path, settings).description


def read_model(path: Path | str, settings: Mapping[str, object] | None = None) -> Model:
    with _diagnosis(path):
        package = Package.at(Path(path))
        return _model(package, _sizes(package, settings))


def prepare_fmu(
    path: Path | str,
    name: str,
    options: LoadOptions = LoadOptions(),  # noqa: B008 (it is frozen)
    settings: Mapping[str, object] | None = None,
) -> PreparedFmu:
    """Unpack an FMU, compile it if need be, and try to load it. Raises InputError.

    Of the `settings`, only the sizes of FMI 3.0 arrays count.
    """
    with _diagnosis(path):
        check_options(options)
        package = Package.at(Path(path))
        sizes = _sizes(package, settings)
        if not _proven_recipe(package, sizes, options).binary.exists():
            _proven_recipe.cache_clear()  # the cache on disk has been emptied since
        recipe = replace(_proven_recipe(package, sizes, options), name=name)
    return PreparedFmu(recipe.interface.description, partial(_open_for_run, recipe, options))


def diagnose_fmu(
    path: Path | str,
    options: LoadOptions = LoadOptions(),  # noqa: B008 (it is frozen)
    settings: Mapping[str, object] | None = None,
) -> None:
    """Raise what `prepare_fmu` would, short of compiling. An XML file is held to the options."""
    with _diagnosis(path):
        check_options(options)
        choose_solver(options)
        package = Package.at(Path(path))
        interface = choose_interface(_model(package, _sizes(package, settings)), options)
        if package.is_only_xml:
            return
        folder, _ = package.unpack()
        if needs_compiling(folder, interface):
            check_sources(folder, interface)
            return
    prepare_fmu(path, "trial", options, settings)


@contextmanager
def _diagnosis(path: Path | str) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        raise InputError(f"{path}: there is no such file. Check the path.") from error
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be read: {error.strerror}. Check the file and your rights to it."
        ) from error
    except (BadFmu, ModelError, UnitError) as error:
        raise InputError(f"{path}: {error}") from error


def _sizes(package: Package, settings: Mapping[str, object] | None) -> _Sizes:
    names = _model(package, frozenset()).sizes
    return frozenset(
        (name, value)
        for name, value in (settings or {}).items()
        if name in names and isinstance(value, int | float)
    )


@lru_cache(maxsize=128)
def _model(package: Package, sizes: _Sizes) -> Model:
    return parse_model(package.description(), dict(sizes))


@lru_cache(maxsize=128)
def _proven_recipe(package: Package, sizes: _Sizes, options: LoadOptions) -> Recipe:
    """A recipe whose binary has been seen to load."""
    model = _model(package, sizes)
    solver, interface = choose_solver(options), choose_interface(model, options)
    folder, warnings = package.unpack()
    if needs_compiling(folder, interface):
        folder = compile_fmu(folder, interface, model.version)
    binary = find_binary(folder, interface.identifier)
    if binary is None:
        raise BadFmu(explain_missing_binary(folder, interface.identifier))
    recipe = Recipe("trial", folder, binary, model, interface, options.loader, solver, warnings)
    try:
        _open(recipe, options).close()
    except NeedsSearchPath:
        recipe = replace(recipe, needs_search_path=True)
        _open(recipe, options).close()
    return recipe


def _open(recipe: Recipe, options: LoadOptions) -> Unit:
    if options.isolate or options.time_limit:
        return IsolatedUnit(recipe, options.time_limit or DEFAULT_TIME_LIMIT)
    if _needs_a_process(recipe):
        return IsolatedUnit(recipe, math.inf)
    return open_here(recipe)


def _needs_a_process(recipe: Recipe) -> bool:
    # pythonfmu's binary corrupts the interpreter at a second instance, and again at exit.
    is_unruly = recipe.model.from_pythonfmu and not recipe.model.is_python_unit
    return (
        recipe.interface.once_per_process
        or recipe.needs_search_path
        or is_unruly
        or is_spoiled(recipe.binary)
    )


def _open_for_run(recipe: Recipe, options: LoadOptions) -> Unit:
    try:
        return _open(recipe, options)
    except (BadFmu, ModelError) as error:
        raise UnitError(str(error), fatal=True) from error
