"""FMI 3.0 co-simulation. The FMU handles its own events and clocks."""

import os
from collections.abc import Callable, Mapping, Sequence
from ctypes import byref, c_bool, c_double, c_size_t, c_void_p

from orchestrator.fmu import callbacks
from orchestrator.fmu.log import DISCARD
from orchestrator.fmu.model import Recipe
from orchestrator.fmu.native import NativeUnit
from orchestrator.unit import Shortfall, UnitError, Value


class CoSimulation3(NativeUnit):
    essential = ("InstantiateCoSimulation", "EnterInitializationMode", "DoStep")
    state_name = "FMUState"

    def __init__(self, recipe: Recipe) -> None:
        super().__init__(recipe)
        self._stops, self._returned_early, self._reached = c_bool(), c_bool(), c_double()
        answers = c_bool(), self._stops, self._returned_early, self._reached
        self._answers = [byref(answer) for answer in answers]

    def derivative_reader(self, names: Sequence[str]) -> Callable[[], list[float]]:
        return self._derivatives(names, 1).reader("GetOutputDerivatives") if names else list

    def step(self, time: float, size: float, may_roll_back: bool) -> Shortfall | None:
        arguments = c_double(time), c_double(size), not may_roll_back, *self._answers
        with self._instance.lock:
            status = self._instance.status_of("DoStep", *arguments)
            if status or self._stops or self._returned_early:
                return self._settle(status, time + size)
            return None

    def _settle(self, status: int, end: float) -> Shortfall | None:
        stops, early = self._stops.value, self._returned_early.value
        self._stops.value = self._returned_early.value = False
        message = self.log.take_reason()
        if status == DISCARD:  # the standard leaves the time reached undefined
            return Shortfall(None, stops, message)
        if status:
            self._instance.check(status, "DoStep")
        reached = self._reached.value
        if stops or (early and reached < end):
            return Shortfall(reached, stops, message)
        return None

    def _instantiate(self) -> int | None:
        recipe, instance = self._recipe, self._instance
        resources = os.fsencode(f"{instance.library.resources(recipe.folder)}{os.sep}")
        self._texts = recipe.name.encode(), recipe.model.token.encode(), resources
        instantiate = instance.function("InstantiateCoSimulation")
        instantiate.restype = c_void_p
        # Not visible, no debug log, no event mode, no early return and no intermediate update.
        return instantiate(  # type: ignore[no-any-return]
            *self._texts,
            *[c_bool(False)] * 4,
            None,
            c_size_t(0),
            callbacks.register(instance.log, self._texts[0]),
            callbacks.FMI3_LOGGER,
            None,
        )

    def _enter_initialisation(
        self, values: Mapping[str, Value], time: float, stop: float | None, tolerance: float
    ) -> None:
        instance, model = self._instance, self._recipe.model
        for name in model.sizes & values.keys():
            if values[name] != self._variables[name].start:
                raise UnitError(
                    f"{name} shapes its arrays, so it must be set when the FMU is loaded, "
                    "as a plain number"
                )
        settings = {**model.resized, **values}
        structure = {
            name: value
            for name, value in settings.items()
            if name in model.structural
            and (name in model.resized or value != self._variables[name].start)
        }
        if structure:
            instance.call("EnterConfigurationMode")
            self._set(structure)
            instance.call("ExitConfigurationMode")
        self._set({n: v for n, v in settings.items() if n not in model.structural})
        span = c_double(time), c_bool(stop is not None), c_double(stop or 0.0)
        instance.call("EnterInitializationMode", c_bool(True), c_double(tolerance), *span)
