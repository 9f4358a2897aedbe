"""FMI 2.0: what its two interfaces share, and co-simulation."""

import time as clock
from collections.abc import Callable, Mapping, Sequence
from ctypes import addressof, byref, c_double, c_int, c_void_p
from typing import Any
from urllib.parse import unquote

from fmpy import fmi2

from orchestrator.fmu import callbacks
from orchestrator.fmu.log import DISCARD, PENDING, WARNING
from orchestrator.fmu.model import Recipe
from orchestrator.fmu.native import NativeUnit
from orchestrator.fmu.values import slot_of
from orchestrator.unit import DirectUnit, Shortfall, Value

_POLL_INTERVAL = 1e-3


class Fmi2Unit(NativeUnit):
    essential: tuple[str, ...] = ("Instantiate", "SetupExperiment", "EnterInitializationMode")
    fmu_type: int

    def _instantiate(self) -> int | None:
        recipe, instance = self._recipe, self._instance
        name = recipe.name.encode()
        self._callbacks = callbacks.fmi2_callbacks(callbacks.register(instance.log, name))
        resources = instance.library.resources(recipe.folder)
        uri = resources.as_uri()
        if recipe.model.from_pythonfmu:  # it decodes only %20, and crashes on any other escape
            uri = unquote(uri)
        # Kept, because some FMUs hold on to the pointers instead of copying the text.
        self._texts = _, token, location = name, recipe.model.token.encode(), uri.encode()
        instantiate = instance.function("Instantiate")
        instantiate.restype = c_void_p
        logs = recipe.model.from_pythonfmu  # or it would not say why it cannot start
        handle = instantiate(name, self.fmu_type, token, location, byref(self._callbacks), 0, logs)
        return handle  # type: ignore[no-any-return]

    def _enter_initialisation(
        self, values: Mapping[str, Value], time: float, stop: float | None, tolerance: float
    ) -> None:
        span = c_double(time), int(stop is not None), c_double(stop or 0.0)
        self._instance.call("SetupExperiment", 1, c_double(tolerance), *span)
        self._set(values)
        self._instance.call("EnterInitializationMode")


class CoSimulation2(Fmi2Unit, DirectUnit):
    essential = (*Fmi2Unit.essential, "DoStep")
    fmu_type = fmi2.fmi2CoSimulation

    def __init__(self, recipe: Recipe) -> None:
        super().__init__(recipe)
        self._do_step = self._instance.function("DoStep")
        self._time, self._size = c_double(), c_double()

    def derivative_reader(self, names: Sequence[str]) -> Callable[[], list[float]]:
        return self._derivatives(names, 1).reader("GetRealOutputDerivatives") if names else list

    def derivative_writer(
        self, names: Sequence[str], order: int
    ) -> Callable[[Sequence[float]], None]:
        if not names:
            return lambda values: None
        return self._derivatives(names, order).writer("SetRealInputDerivatives")

    def step(self, time: float, size: float, may_roll_back: bool) -> Shortfall | None:
        instance = self._instance
        with instance.lock:
            if instance.refusal:
                raise instance.refuse()
            self._time.value = time
            self._size.value = size
            status = self._do_step(instance.handle, self._time, self._size, not may_roll_back)
            return self._settle(status) if status else None

    def takes_direct_calls(self) -> bool:
        """pythonfmu's states need care, and a missing function needs its message."""
        saves = self._recipe.interface.description.can_roll_back
        needed = ("GetFMUstate", "SetFMUstate") if saves else ()
        return not self._recipe.model.from_pythonfmu and all(map(self.function_address, needed))

    def instance_address(self) -> int | None:
        return self._instance.handle.value

    def function_address(self, name: str) -> int | None:
        return self._instance.library.address(self._instance.prefix + name)

    def state_address(self, state: object) -> int:
        return addressof(self._own(state).pointer)

    def reference(self, name: str) -> int:
        return slot_of(self._instance.model, name).reference

    def on_logging(self, listener: Callable[[str], None]) -> None:
        self.log.echo = listener

    def is_usable(self) -> bool:
        return not self._instance.refusal

    def require_usable(self) -> None:
        if self._instance.refusal:
            raise self._instance.refuse()

    def interpret(self, function: str, status: int) -> Shortfall | None:
        if function == "DoStep":
            return self._settle(status)
        self._instance.check(status, function)
        return None

    def _settle(self, status: int) -> Shortfall | None:
        if status == PENDING:
            status = self._await_step()
        if status == DISCARD:
            message = self.log.take_reason()  # before the queries, which may log too
            reached = self._ask("GetRealStatus", fmi2.fmi2LastSuccessfulTime, c_double())
            stops = self._ask("GetBooleanStatus", fmi2.fmi2Terminated, c_int())
            return Shortfall(reached, bool(stops), message)
        if status:
            self._instance.check(status, "DoStep")
        return None

    def _await_step(self) -> int:
        instance = self._instance
        try:
            while (status := self._ask("GetStatus", fmi2.fmi2DoStepStatus, c_int())) == PENDING:
                clock.sleep(_POLL_INTERVAL)
            if status is None:
                raise instance.failure("fmi2DoStep is pending, and cannot tell when it is done")
        except BaseException:
            cancel = instance.library.function("fmi2CancelStep")
            if cancel is not None and not instance.lost:
                cancel(instance.handle)
                instance.refusal = "its step was cancelled"
            raise
        return int(status)

    def _ask(self, name: str, kind: int, answer: Any) -> Any:
        """The answer to a status query, or None if the FMU has none."""
        instance = self._instance
        query = instance.library.function(instance.prefix + name)
        status = DISCARD if query is None else query(instance.handle, kind, byref(answer))
        if status == fmi2.fmi2Fatal:
            instance.check(status, name)
        return answer.value if status <= WARNING else None
