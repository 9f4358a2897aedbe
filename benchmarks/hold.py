"""The cocoa plant with a ten-minute hold, to 1e-4: our error control against fixed steps.

The error is the largest over the rows and signals, in nominal values, against the fused plant at a
tight tolerance. Each peer is told when the rules fire. Its time is a lower bound: that at the last
step tried which misses the goal in the first seconds, worked out for the whole run from its pace.
"""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import peers
from ratios import Ratio

import orchestrator
from orchestrator.scenario import load_scenario
from orchestrator.scenario.loading import quiet

NAME, GOAL, STOP, TRIED = "cocoa-debacterisation", 1e-4, 605, 8
ENOUGH = 200
"""The search for a peer's step ends once it takes so many times as long as we do."""
SIGNALS = ["accumulator.p", "pipe.m_flow", "tank.p", "tank.T_product", "tank.m_condensate"]
RUN = {"run.stop": STOP, "run.output_interval": 1, "run.record": SIGNALS}
STEPS_A_SECOND = [mantissa * 10**power for power in range(2, 6) for mantissa in (1, 2, 5)]


def peers_job(events: list[tuple[float, str]]) -> tuple[peers.Job, list[float]]:
    """The plant, and the nominal values of its signals."""
    scenario = load_scenario(NAME, RUN)
    units = scenario.units
    fmus = {
        name: str(units[name].source.build(units[name].build_settings))
        for name in ("boiler", "pipe", "accumulator", "tank")
    }
    settings = []
    for at, change in events:
        name, value = change.split("=")
        settings.append((at, tuple(name.split(".")), float(value)))
    links = [(link.source, link.target) for link in scenario.wiring.links]
    values = {name: dict(unit.values) for name, unit in units.items()}
    recorded = [tuple(name.split(".")) for name in SIGNALS]
    variables = {unit.name: unit.description.variables for unit in scenario.plan(quiet)[0].units}
    nominals = [variables[unit][name].nominal for unit, name in recorded]
    return peers.Job(fmus, values, links, recorded, 1.0, 1, TRIED, settings), nominals


def measure() -> Iterator[Ratio]:
    exact = orchestrator.run(NAME, set=RUN | {"run.tolerance": 1e-8}, fused=True)
    reference = exact.results[SIGNALS].to_numpy()[1:]
    job, nominals = peers_job(list(zip(exact.events.time, exact.events.changes, strict=True)))

    def error(rows: peers.Rows) -> float:
        return float((np.abs(rows - reference[: len(rows)]) / nominals).max())

    for tolerance in (1e-4, 3e-5, 1e-5, 3e-6):
        began = time.perf_counter()
        result = orchestrator.run(NAME, set=RUN | {"run.tolerance": tolerance})
        ours, reached = time.perf_counter() - began, error(result.results[SIGNALS].to_numpy()[1:])
        if reached <= GOAL:
            break
    steps = result.summary["steps"]["accepted"]
    print(f"  steamcosim: error {reached:.2g} at tolerance {tolerance:g}, in {steps} steps")
    assert reached <= GOAL

    times = {}
    for peer in peers.installed():
        for count in STEPS_A_SECOND:
            outcome = peers.run(peer, replace(job, step=1 / count, steps_a_row=count))
            if not outcome:
                continue
            seconds, reached = outcome.seconds * STOP / TRIED, error(outcome.rows)
            print(f"  {peer}: error {reached:.2g} at {1 / count:g} s; takes {seconds:.0f} s")
            if reached <= GOAL:
                # The longest step that would do lies between this one and the one before.
                times.setdefault(peer, 0.4 * seconds)
                break
            times[peer] = seconds
            if seconds > ENOUGH * ours:
                break
        assert peer in times, f"{peer} failed at every step"
    best = min(times, key=times.__getitem__)
    yield Ratio("Cocoa plant with a hold", ours, f"{best}, at least", times[best], "s", 1 / 10)
