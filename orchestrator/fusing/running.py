"""A scenario's run with its Modelica units fused."""

from orchestrator.fusing.inner_logic import WholeRun
from orchestrator.fusing.members import can_fuse, is_self_contained
from orchestrator.fusing.outer_logic import CoupledRun
from orchestrator.fusing.plant import FusedRun
from orchestrator.scenario import Scenario
from orchestrator.scenario.loading import Notify

__all__ = ["FusedRun", "fuse"]


def fuse(scenario: Scenario, notify: Notify) -> FusedRun | None:
    """None, and a warning among the scenario's, if the plant has nothing to fuse."""
    members = [name for name, unit in scenario.units.items() if can_fuse(unit)]
    if not members:
        scenario.findings.warnings.append(
            "nothing is fused: that takes Modelica units with no `period` or `isolate`"
        )
        return None
    return (WholeRun if is_self_contained(scenario) else CoupledRun)(scenario, members, notify)
