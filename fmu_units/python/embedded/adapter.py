"""What pythonfmu's binary calls. This module is imported only inside an FMU."""

import atexit
import contextlib
import json
import sys
import weakref
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from .binary import as_format, lend, release_binaries, switch_logging_on
from .failure import explain
from .instance import Instance
from .loading import UnitPackage
from .state import State

if TYPE_CHECKING:
    from pythonfmu.enums import Fmi2Status
    from pythonfmu.fmi2slave import Fmi2Slave
else:  # The FMU's own copy, under a name that cannot shadow an installed pythonfmu.
    from .pythonfmu.enums import Fmi2Status
    from .pythonfmu.fmi2slave import Fmi2Slave

R = TypeVar("R")


atexit.register(release_binaries)


class _Failure(Exception):
    def __repr__(self) -> str:  # which is what the binary logs
        return as_format(str(self))


class Adapter(Fmi2Slave):  # type: ignore[misc]
    def __init__(self, **arguments: Any) -> None:
        # Nothing of the user's runs here: the binary would not survive a failure in a reset.
        super().__init__(**arguments)
        resources = arguments["resources"]
        with contextlib.suppress(ValueError):
            sys.path.remove(resources)  # the binary puts it there for every instance
        sys.path_importer_cache.pop(resources, None)
        self._manifest = json.loads(Path(resources, "unit.json").read_text(encoding="utf-8"))
        self._folder = Path(resources, "unit-files").absolute()
        self._logger_address: int = arguments["logger"]
        self._loaded: Instance | None = None

    def setup_experiment(self, start: float, stop: float | None, tolerance: float | None) -> None:
        self._call(Instance.set_start_time, start)

    def enter_initialization_mode(self) -> None:
        self._call(Instance.enter_initialization)

    def exit_initialization_mode(self) -> None:
        self._call(Instance.exit_initialization)

    def do_step(self, current_time: float, step_size: float) -> bool:
        self._call(Instance.step, current_time, step_size)
        return True

    def terminate(self) -> None:
        self._call(Instance.terminate)

    def get_real(self, references: Sequence[int]) -> list[float]:
        return self._call(Instance.get, "float", references)

    def get_integer(self, references: Sequence[int]) -> list[int]:
        return self._call(Instance.get, "int", references)

    def get_boolean(self, references: Sequence[int]) -> list[bool]:
        return self._call(Instance.get, "bool", references)

    def get_string(self, references: Sequence[int]) -> list[str]:
        return self._call(Instance.get, "str", references)

    def set_real(self, references: Sequence[int], values: Sequence[float]) -> None:
        self._call(Instance.set, "float", references, values)

    def set_integer(self, references: Sequence[int], values: Sequence[int]) -> None:
        self._call(Instance.set, "int", references, values)

    def set_boolean(self, references: Sequence[int], values: Sequence[bool]) -> None:
        self._call(Instance.set, "bool", references, values)

    def set_string(self, references: Sequence[int], values: Sequence[str]) -> None:
        self._call(Instance.set, "str", references, values)

    def _get_fmu_state(self) -> State:
        return self._call(Instance.save)

    def _set_fmu_state(self, state: State) -> None:
        self._call(Instance.restore, state)

    # These two are called without an instance, so they must not fail: see `_failure`.
    _fmu_state_to_bytes = staticmethod(State.to_bytes)
    _fmu_state_from_bytes = staticmethod(State.from_bytes)

    def _call(self, method: Callable[..., R], *arguments: Any) -> R:
        try:
            return method(self._loaded or self._load(), *arguments)
        except BaseException as error:  # sys.exit() too
            raise self._failure(error) from None

    def _load(self) -> Instance:
        manifest = self._manifest
        package = UnitPackage(self._folder, manifest["main"], manifest["helpers"])
        weakref.finalize(self, package.unload)
        unit_class = package.load(manifest["class"])
        # A weak reference, so that freeing the instance frees the user's objects at once.
        warn = partial(Adapter._warn, cast(Adapter, weakref.proxy(self)))
        defaults = dict(manifest["defaults"])
        self._loaded = Instance(unit_class, package.name, manifest["guid"], defaults, warn)
        return self._loaded

    def _failure(self, error: BaseException) -> BaseException:
        # On an exception the binary releases these three, and again when the instance is freed.
        lend(type(self), self, self.log_queue)
        # It would log them with the exception pending, and lose the exception.
        warnings = [entry.msg for entry in self.log_queue]
        self.log_queue.clear()
        switch_logging_on(self._logger_address)
        if isinstance(error, KeyboardInterrupt):
            return KeyboardInterrupt()  # as any pythonfmu FMU logs it, for the host to recognise
        return _Failure(
            "\n".join([*warnings, explain(error, self._folder, self._manifest["main"])])
        )

    def _warn(self, message: str) -> None:
        switch_logging_on(self._logger_address)
        self.log(as_format(f"{self._manifest['main']}: {message}"), Fmi2Status.warning)
