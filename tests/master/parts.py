"""Plans of real FMUs, for tests of the master."""

from functools import cache
from pathlib import Path

import fmu_units
from orchestrator.fmu import prepare_fmu
from orchestrator.plan import UnitPlan


@cache
def built(model):
    return fmu_units.build_fmu(Path(__file__).with_name("Parts.mo"), class_name=f"Parts.{model}")


def unit(name, path, **values):
    prepared = prepare_fmu(path, name)
    return UnitPlan(name, prepared.description, prepared.open, values)


def part(name, model, **values):
    return unit(name, built(model), **values)
