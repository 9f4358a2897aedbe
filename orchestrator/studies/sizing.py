"""The smallest value of a parameter for which a scenario's checks hold."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from orchestrator.errors import InputError
from orchestrator.expressions.tree import signals_in
from orchestrator.scenario import Scenario, load_scenario
from orchestrator.studies import handbook
from orchestrator.studies.axes import Choices, Range, named, read_axis, read_ranges
from orchestrator.studies.cases import Changes, Finished, Job, Outcome
from orchestrator.studies.journal import as_text
from orchestrator.studies.knobs import Knob, blaming
from orchestrator.studies.margins import failed_checks
from orchestrator.studies.parcel import named_files
from orchestrator.studies.plots import Scale, picture
from orchestrator.studies.pool import Pool, core_count
from orchestrator.studies.preparing import prepared, require_sound
from orchestrator.studies.study import Folder, PathLike, Progress, Study, Warnings, as_csv, heading

if TYPE_CHECKING:
    from pandas import DataFrame

_SCAN = 8
"""The range is first walked up in this many parts, as a value may also be too large."""
_MOST_POINTS = 1000
_TRIALS, _CURVE = "trials.csv", "curve.csv"


def size(
    scenario: PathLike,
    vary: Mapping[str, Any],
    out: PathLike | None = None,
    set: Mapping[str, Any] | None = None,
    *,
    against: Mapping[str, Any] | None = None,
    tolerance: float = 1e-3,
    jobs: int | None = None,
    fused: bool = True,
    overwrite: bool = False,
    progress: bool = False,
) -> Study:
    """Find the smallest value in a range that passes the checks: `{"tank.volume": "1..9 m3"}`.

    It is `summary["value"]`, in the variable's own unit, or None if nothing passes. With `against`,
    a second name and its values, the search is made for each of those, which gives a curve.
    """
    shown, warnings, cores = Progress(progress), Warnings(), core_count(jobs)
    if not (isinstance(tolerance, float) and 1e-9 <= tolerance < 1):
        raise InputError(f"the tolerance must be at least 1e-9 and below 1, but is {tolerance!r}")
    base = load_scenario(scenario, set or {})
    warnings += base.warnings
    span, other = _asked(base, vary, against)
    name, knobs = span.knob.name, [span.knob, *([other.knob] if other else [])]
    points: list[Changes] = [{other.knob.name: x} for x in other.values] if other else [{}]
    folder = None if out is None else Folder(out, overwrite)
    if folder:
        folder.claim([_TRIALS, _CURVE, "curve.png", "curve.svg"], named_files(base.document))
    judged = [signal for check in base.program.checks for signal in signals_in(check.condition)]
    job = Job.of(base, knobs, _read, [*judged, *handbook.signals(base)])
    probes: dict[str, list[Changes]] = {name: [{name: value} for value in span.steps(4)]}
    probes |= {other.knob.name: points[:4]} if other else {}
    cases = [{**point, name: span.given(span.high)} for point in points]
    require_sound(job, cases[0])  # a range may begin below what a unit can be, as at 0
    job = prepared(job, probes, cases, fused, shown, warnings)
    vessel = _sized_accumulator(job, probes[name])
    with Pool([job], cores) as pool, shown.counting("run") as count:

        def search(point: Changes) -> list[_Trial]:
            def trial(value: float) -> _Trial:
                outcome = pool.run({**point, name: span.given(value)})
                count()
                return _Trial(value, outcome)

            return _search(span, tolerance, trial)

        searches = pool.map(search, points)
    answers = [_answer(span, trials, vessel, warnings) for trials in searches]
    summary = heading("size", base) | {"name": name, "unit": span.knob.unit}
    summary |= {"range": [span.low, span.high], "tolerance": tolerance}
    if other:
        places = [other.knob.value_of(x) if other.knob.slot else str(x) for x in other.values]
        curve = [{"at": at, **answer} for at, answer in zip(places, answers, strict=True)]
        summary |= {"value": None, "against": other.knob.name, "against_unit": other.knob.unit}
        summary |= {"curve": curve}
    else:
        summary |= answers[0]
    summary |= {"runs": sum(map(len, searches)), "fused": job.fused, "warnings": warnings}
    if folder:
        files = {_TRIALS: as_csv(_trials_table(summary, searches))}
        if other:
            files |= {_CURVE: as_csv(_table(summary)), **_draw_curve(summary, span, other)}
        with folder.open():
            folder.write(summary, files)
    slots = {knob.name: knob.slot for knob in knobs}
    return Study(summary, folder.path if folder else None, lambda: _table(summary), slots)


def _asked(
    base: Scenario, vary: Mapping[str, Any], against: Mapping[str, Any] | None
) -> tuple[Range, Choices | None]:
    if len(named(vary)) != 1 or len(named(against or {})) > 1:
        raise InputError(
            "size takes one --vary NAME=LOW..HIGH. For a curve, add one --against NAME=A,B,C."
        )
    (span,) = read_ranges(base, vary)
    if not base.program.checks:
        raise InputError(
            f"{base.path}: there are no checks to size for. Add one, such as [[checks]] with "
            'always = "accumulator.p >= 7 bar".'
        )
    for name, given in named(against or {}).items():
        with blaming("--against"):
            axis = read_axis(Knob(base, name), given)
        other = Choices(axis.knob, axis.steps(5)) if isinstance(axis, Range) else axis
        if name == span.knob.name or len(other.values) > _MOST_POINTS:
            raise InputError(f"--against takes another name, with up to {_MOST_POINTS:,} values")
        return span, other
    return span, None


def _read(run: Finished) -> dict[str, Any]:
    return {"failed_checks": failed_checks(run), "discharges": handbook.discharges(run)}


def _sized_accumulator(job: Job, probes: list[Changes]) -> str | None:
    """The one whose volume follows the name that is sized."""
    with suppress(InputError):
        small, large = (handbook.volumes(job.scenario(changes)) for changes in probes[-2:])
        return next((name for name in small if small[name] != large[name]), None)
    return None


@dataclass(frozen=True)
class _Trial:
    value: float
    outcome: Outcome


def _search(span: Range, tolerance: float, trial: Callable[[float], _Trial]) -> list[_Trial]:
    """Up the range to the first value that passes, then bisection below it."""
    width, trials = span.high - span.low, []
    steps = (span.low + width * part / _SCAN for part in range(_SCAN))
    low = span.low
    for high in dict.fromkeys(round(x) if span.is_whole else x for x in (*steps, span.high)):
        trials.append(trial(high))
        if trials[-1].outcome.passed:
            break
        low = high
    # Against the width too, as a temperature in K is large beside any range of it.
    while high - low > (
        1 if span.is_whole else max(tolerance * min(abs(high), width), 1e-12 * width)
    ):
        middle = (low + high) // 2 if span.is_whole else span.plainest(low, high)
        trials.append(trial(middle))
        low, high = (low, middle) if trials[-1].outcome.passed else (middle, high)
    return trials


def _answer(
    span: Range, trials: list[_Trial], vessel: str | None, warnings: Warnings
) -> dict[str, Any]:
    for trial in trials:
        if trial.outcome.status == "crashed":
            warnings.add(f"the run at {span.given(trial.value)} crashed, and counts as not passed")
    failing = [trial for trial in trials if not trial.outcome.passed]
    passing = [trial for trial in trials if trial.outcome.passed]
    best = min(passing, key=lambda trial: trial.value, default=None)
    if best is None:
        limit = min(failing, key=_distance)
    elif failing:
        limit = max(failing, key=lambda trial: trial.value)
    else:
        limit = None
        warnings.add(f"the checks hold at {span.given(span.low)} already, so less may do as well")
    for warning in best.outcome.warnings if best else ():
        warnings.add(warning)
    estimate = None
    if best and vessel:
        estimate = handbook.estimate(vessel, best.outcome.found["discharges"][vessel])
    return {
        "value": best and best.value,
        "given": best and span.given(best.value),
        "handbook": estimate,
        "nearest_failure": limit
        and {
            "value": limit.value,
            "given": span.given(limit.value),
            "error": limit.outcome.error or None,
            "checks": _checks(limit),
        },
    }


def _checks(trial: _Trial) -> list[dict[str, Any]]:
    return trial.outcome.found["failed_checks"] if trial.outcome.found else []


def _distance(trial: _Trial) -> tuple[Any, ...]:
    """From passing: by the number of checks that fail, and then by how much."""
    gaps = [math.inf if check["by"] is None else check["by"] for check in _checks(trial)]
    return not trial.outcome.found, len(gaps), gaps, -trial.value


def _table(summary: Mapping[str, Any]) -> "DataFrame":
    import pandas

    rows = []
    for point in summary.get("curve", [summary]):
        row = {summary["against"]: point["at"]} if "at" in point else {}
        row[summary["name"]] = math.nan if point["value"] is None else point["value"]
        rows.append(
            row | ({"handbook.volume": point["handbook"]["volume"]} if point["handbook"] else {})
        )
    return pandas.DataFrame(rows)


def _trials_table(summary: Mapping[str, Any], searches: list[list[_Trial]]) -> "DataFrame":
    import pandas

    return pandas.DataFrame(
        ({summary["against"]: point["at"]} if "at" in point else {})
        | {
            summary["name"]: trial.value,
            "status": trial.outcome.status,
            "passed": trial.outcome.passed,
            "failed_checks": as_text("; ".join(check["name"] for check in _checks(trial))),
            "error": as_text(trial.outcome.error),
        }
        for point, trials in zip(summary.get("curve", [{}]), searches, strict=True)
        for trial in trials
    )


def _draw_curve(summary: Mapping[str, Any], span: Range, other: Choices) -> dict[str, bytes]:
    x, y = (Scale(knob.name, knob.slot) for knob in (other.knob, span.knob))
    points = sorted(summary["curve"], key=lambda point: point["at"])

    def draw(grid: Any) -> None:
        axes, places = grid[0, 0], x([point["at"] for point in points])
        values = y([math.nan if point["value"] is None else point["value"] for point in points])
        axes.plot(places, values, "o-", label="smallest that passes")
        estimates = [point["handbook"] for point in points]
        if any(estimates) and span.knob.unit == "m3":
            volumes = y([found["volume"] if found else math.nan for found in estimates])
            axes.plot(places, volumes, "s--", label="handbook estimate")
        if missed := [
            at for at, point in zip(places, points, strict=True) if point["value"] is None
        ]:
            axes.plot(missed, y([span.high] * len(missed)), "rx", label="nothing passes")
        axes.set(xlabel=x.label, ylabel=y.label, title=summary["title"])
        axes.legend()

    return picture("curve", 1, 1, draw)
