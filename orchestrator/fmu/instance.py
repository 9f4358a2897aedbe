"""One instance of an FMU: its calls, and what each status code allows afterwards."""

import threading
from ctypes import c_void_p
from typing import Any

from orchestrator.fmu.library import acquire
from orchestrator.fmu.log import DISCARD, ERROR, FATAL, PENDING, WARNING, Log, with_last_lines
from orchestrator.fmu.model import Recipe
from orchestrator.unit import UnitError

_OUTCOMES = {
    DISCARD: "was refused",
    ERROR: "reported an error",
    FATAL: "reported a fatal error",
    PENDING: "is pending, which it may not be",
}


class Instance:
    def __init__(self, recipe: Recipe) -> None:
        self.model = recipe.model
        self.prefix = f"fmi{recipe.model.version}"
        self.log = Log(recipe.model, recipe.warnings)
        self.handle = c_void_p()
        """Filled in place, so that reads and writes can be prepared before the start."""
        self.lock = threading.RLock()
        self.refusal = "it has not been started"
        """Why the instance may not be used now. Empty if it may."""
        self.lost = False
        """True once nothing at all may be called."""
        self.interrupted = False
        self.library = acquire(recipe, self._disable)

    def function(self, name: str) -> Any:
        found = self.library.function(self.prefix + name)
        if found is None:
            raise UnitError(f"its binary lacks the function {self.prefix}{name}")
        return found

    def call(self, name: str, *arguments: object) -> None:
        """For calls off the hot path. Numbers other than C ints must be ctypes values."""
        with self.lock:
            if status := self.status_of(name, *arguments):
                self.check(status, name)

    def status_of(self, name: str, *arguments: object) -> int:
        """A call whose status is left to the caller, who holds the lock."""
        if self.refusal:
            raise self.refuse()
        status: int = self.function(name)(self.handle, *arguments)
        return status

    def check(self, status: int, name: str) -> None:
        """Act on a status other than OK."""
        call = self.prefix + name
        if status == WARNING:
            self.log.note_warning_status(call)
            return
        cause = f"{call} {_OUTCOMES.get(status, f'returned the unknown status {status}')}"
        if status == FATAL:
            self.library.spoil()
        elif status != DISCARD:
            self.refusal = f"it cannot go on after {cause}"
        if name == "DoStep" and status == ERROR and (reason := self.log.sole_reason()):
            raise UnitError(reason)
        raise self.failure(cause)

    def failure(self, cause: str) -> BaseException:
        # pythonfmu turns Ctrl-C, like any exception, into a fatal status.
        ctrl_c = self.model.from_pythonfmu and "KeyboardInterrupt()" in self.log.lines
        if ctrl_c and not self.interrupted:
            self.interrupted = True
            return KeyboardInterrupt()
        return UnitError(with_last_lines(cause, self.log.lines), fatal=self.lost)

    def refuse(self) -> BaseException:
        return self.failure(self.refusal)

    def unload(self) -> None:
        self.lost, self.refusal = True, "it has been closed"
        self.handle.value = None
        self.library.release(self._disable)

    def _disable(self) -> None:
        self.lost, self.refusal = True, "an instance of its FMU has reported a fatal error"
