"""A replay's differences as a table and as pictures."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from orchestrator.plan import Signal
from orchestrator.replaying.comparing import on_times
from orchestrator.replaying.outcome import Replay
from orchestrator.report.readout import Readout
from orchestrator.report.thinning import thinned
from orchestrator.results.folder import DIFFERENCES
from orchestrator.results.sheet import FORMULA_STARTS
from orchestrator.scenario import Scenario
from orchestrator.writing import write_whole

_MOST_PLOTS = 6
_BUCKETS = 1500
_RECORDED, _REPLAYED, _CHANGE = "#777777", "#1f6fb2", "#c0392b"


def leading(replay: Replay, scenario: Scenario, most: int) -> list[Signal]:
    """The signals that differ most, without ports and audits, which mostly repeat the others."""

    def repeats(signal: Signal) -> bool:
        group = signal.variable.rpartition(".")[0]
        return group in ("balance", *scenario.wiring.ports.get(signal.owner, ()))

    signals = [Signal(*name.split(".", 1)) for name in replay.differences["signal"]]
    return ([signal for signal in signals if not repeats(signal)] or signals)[:most]


def write_differences(replay: Replay, scenario: Scenario, folder: Path) -> None:
    table, *pictures = DIFFERENCES
    safe = replay.differences.map(
        lambda x: f"'{x}" if isinstance(x, str) and x.startswith(FORMULA_STARTS) else x
    )
    write_whole(folder / table, safe.to_csv(index=False, lineterminator="\n").encode())
    signals = [
        signal
        for signal in leading(replay, scenario, _MOST_PLOTS)
        if scenario.scope.own_slot(signal).variable.kind not in ("string", "binary")
    ]
    if not signals:
        return
    from orchestrator.report.pictures import saved, stacked_plots

    readout = Readout(scenario)
    with stacked_plots(scenario.title, len(signals), 2, 0.98) as (figure, grid):
        for signal, pair in zip(signals, grid, strict=True):
            _draw(replay, readout, str(signal), *pair)
        grid[0, 0].legend(fontsize="small")
        for axes in grid[-1]:
            axes.set_xlabel(f"Time ({readout.clock.unit})")
        for name in pictures:
            write_whole(folder / name, saved(figure, name.rpartition(".")[2]))


def _draw(replay: Replay, readout: Readout, name: str, both: Any, change: Any) -> None:
    slot = readout.slot(name)
    assert replay.result and slot
    scale, gap = (replace(readout.scale(x), noise=0.0) for x in (slot, slot.as_difference()))
    old, new = (
        {key: frame[key].to_numpy(float) for key in ("time", name)}
        for frame in (replay.recorded, replay.result.results)
    )
    shared = (old["time"] >= new["time"][0]) & (old["time"] <= new["time"][-1])
    times = old["time"][shared]
    difference = on_times(new, times, {name: slot.variable})[name] - old[name][shared]
    steps = "default" if slot.variable.variability == "continuous" else "steps-pre"
    for axes, x, y, colour, label in (
        (both, old["time"], scale(old[name]), _RECORDED, "recorded"),
        (both, new["time"], scale(new[name]), _REPLAYED, "replayed"),
        (change, times, gap(difference), _CHANGE, None),
    ):
        curve = thinned(x, y, _BUCKETS)
        axes.plot(readout.clock(curve.times), curve.values, color=colour, label=label, ds=steps)
    for axes, title, unit in (
        (both, name, scale.unit),
        (change, "replayed less recorded", gap.unit),
    ):
        axes.set_title(title, loc="left", y=1, fontsize="medium")
        axes.set_ylabel(unit)
        axes.grid(True, alpha=0.3)
