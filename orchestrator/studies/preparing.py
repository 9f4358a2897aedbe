"""Before a study's first case: whether to fuse, and the builds that its cases need."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from orchestrator.errors import InputError
from orchestrator.fusing.members import can_fuse
from orchestrator.fusing.model import FusedModel, Shape
from orchestrator.fusing.running import fuse
from orchestrator.scenario import Scenario
from orchestrator.studies.cases import Changes, Job
from orchestrator.studies.study import Progress, Warnings

_MOST_FAULTS = 300
"""If so many cases are invalid before one is sound, all are taken to be."""
_TRIES = 3
"""Of cases with the same structure. Should a later one be sound, its worker builds it."""


def prepared(
    job: Job,
    probes: Mapping[str, Sequence[Changes]],
    cases: Iterable[Changes],
    fused: bool,
    shown: Progress,
    warnings: Warnings,
) -> Job:
    """Decide whether to fuse, and build here what the cases need, so that no worker has to.

    `probes` holds, for each name, cases that differ in it alone. They show by trial which names
    are built into a unit, or into the fused plant.
    """
    sound = {name: _sound(job, trials) for name, trials in probes.items()}
    shaping = [name for name, trials in sound.items() if len(set(map(_builds, trials))) > 1]
    for name in shaping:
        shown.say(f"'{name}' is structural, so each of its values is a build of its own.")
    for name, trials in sound.items():
        if fused and name not in shaping and len(set(map(_fused_text, trials))) > 1:
            fused = False
            warnings.add(f"the cases are co-simulated, as each '{name}' would be a new fused plant")
    variants = _variants(job, cases, shaping)
    try:
        fused = fused and all(fuse(job.scenario(changes), shown.tell) for changes in variants)
    except InputError as error:
        fused = False
        warnings.add(f"the cases are co-simulated: {error}")
    faults = []
    for changes in () if fused else variants:
        try:
            job.scenario(changes).plan(shown.tell)
        except InputError as error:
            faults.append(error)
    if len(faults) == len(variants):
        raise faults[0]
    return replace(job, fused=fused)


def require_sound(job: Job, changes: Changes) -> None:
    try:
        job.scenario(changes)
    except InputError as error:
        raise _as_varied(error) from None


def _as_varied(error: InputError) -> InputError:
    """The checker takes every change for a `--set`."""
    return InputError(*(text.replace("--set ", "--vary ", 1) for text in error.problems))


def _variants(job: Job, cases: Iterable[Changes], shaping: Sequence[str]) -> list[Changes]:
    """A sound case for each combination of the structural values."""
    found: dict[str, Changes] = {}
    misses: Counter[str] = Counter()
    first_fault = InputError("there is no case")
    for changes in cases:
        key = repr([changes.get(name) for name in shaping])
        if key in found or (found and misses[key] >= _TRIES):
            continue
        try:
            job.scenario(changes)
            found[key] = changes
        except InputError as error:
            first_fault = first_fault if misses else error
            misses[key] += 1
        if (found and not shaping) or (not found and misses.total() == _MOST_FAULTS):
            break
    if not found:
        raise _as_varied(first_fault)
    return list(found.values())


def _sound(job: Job, trials: Sequence[Changes]) -> list[Scenario]:
    scenarios = []
    for changes in trials:
        with suppress(InputError):
            scenarios.append(job.scenario(changes))
    return scenarios


def _builds(scenario: Scenario) -> str:
    """An FMU that is made already takes even its sizes when it is loaded."""
    units = (unit for unit in scenario.units.values() if unit.source.is_modelica)
    return repr([sorted(unit.build_settings.items()) for unit in units])


def _fused_text(scenario: Scenario) -> str:
    members = [name for name, unit in scenario.units.items() if can_fuse(unit)]
    try:
        return FusedModel(scenario, Shape(members, for_run=True)).text() if members else ""
    except InputError:
        return ""
