"""A fused model among other units or tables. The master runs the logic, as in any other run.

Logic inside the model could neither stop another unit's step at an event, nor keep what it reads
there apart from what it has just set.
"""

from collections.abc import Sequence

from orchestrator.fusing.accounts import FUSED
from orchestrator.fusing.model import Shape
from orchestrator.fusing.plant import FusedPlant
from orchestrator.logic import Machine
from orchestrator.plan import Actions, Override, Signal
from orchestrator.scenario import Scenario
from orchestrator.scenario.loading import Notify
from orchestrator.unit import Value

_RELEASED = Override(0.0, 1.0)


class CoupledRun(Machine, FusedPlant):
    """What the logic reads of a fused unit is an output of the model, and what it sets an input."""

    def __init__(self, scenario: Scenario, members: list[str], notify: Notify) -> None:
        Machine.__init__(self, scenario.program, scenario.settings)
        FusedPlant.__init__(self, scenario, Shape(members, for_run=True, leaves_logic=True), notify)
        signals = self._model.signals
        self.watched = [self._shown(signal) for signal in self.watched]
        handles = [*signals.setting_inputs.values()]
        handles += [name for overlay in signals.overlay_inputs.values() for name in overlay]
        self.driven = [signal for signal in self.driven if signal.owner not in members]
        self.driven += [Signal(FUSED, name) for name in handles]
        self.plan = self._plan(self, notify)

    def act(self, time: float, values: Sequence[Value]) -> Actions:
        actions, signals = super().act(time, values), self._model.signals
        settings, overrides = {}, {}
        for signal, value in actions.settings.items():
            name = signals.setting_inputs.get(signal)
            settings[Signal(FUSED, name) if name else signal] = value
        for signal, override in actions.overrides.items():
            if inputs := signals.overlay_inputs.get(signal):
                settings[Signal(FUSED, inputs.gain)] = (override or _RELEASED).gain
                settings[Signal(FUSED, inputs.value)] = (override or _RELEASED).value
            else:
                overrides[signal] = override
        return Actions(settings, overrides, actions.events)
