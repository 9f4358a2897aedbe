"""Three plants against the benchmark's scripts, which share no code and no states with them."""

from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import orchestrator

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


@pytest.mark.parametrize(
    ("name", "scenario"),
    [
        ("cocoa", "cocoa-debacterisation"),
        ("accumulator", BENCHMARKS / "scripts/accumulator.toml"),
        ("packed_bed", "packed-bed"),
    ],
    ids=["cocoa", "accumulator", "packed_bed"],
)
def test_a_plant_agrees_with_its_script(monkeypatch, name, scenario):
    monkeypatch.syspath_prepend(BENCHMARKS)
    script = import_module(f"scripts.{name}")
    expected = script.simulate(1e-7)
    # Only the cocoa plant has a coupling error, and other tests have built its fused form.
    result = orchestrator.run(scenario, fused=name == "cocoa")
    errors = np.abs(result.results[script.OUTPUTS].to_numpy() - expected).max(0)
    assert (errors < 1e-4 * np.abs(expected).max(0)).all()
