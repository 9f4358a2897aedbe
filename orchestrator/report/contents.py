"""All that the report and the pictures show of one run."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from orchestrator.keeping.inputs import INPUTS, read_inputs
from orchestrator.report.history import History
from orchestrator.report.readout import Readout
from orchestrator.report.trends import Trends
from orchestrator.results.folder import EVENTS, KEPT, RESULTS
from orchestrator.scenario import Scenario

EVENT_COLOURS = {
    "step": "#9aa5b1",
    "rule": "#3d4852",
    "interlock": "#c98a00",
    "fault": "#c0392b",
    "alarm": "#c0392b",
}


class Contents:
    def __init__(self, scenario: Scenario, folder: Path, summary: Mapping[str, Any]) -> None:
        self.scenario, self.summary = scenario, summary
        self.start: float = summary["run"]["start"]
        self.end: float = max(summary["end_time"], self.start)
        self.readout = Readout(scenario)
        self.trends = Trends(scenario, self.readout, folder / RESULTS, summary["rows"])
        self.overview = self.trends.overview()
        inputs = read_inputs(folder / KEPT) if (folder / KEPT / INPUTS).exists() else []
        self.inputs = [one for one in inputs if one.name]
        """What a program or a branch set from outside."""
        events = folder / EVENTS, summary["events"]
        self.history = History(scenario.program, *events, self.start, self.end)
