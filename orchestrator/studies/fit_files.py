"""The folder of a fit: the fitted scenarios, the tables and the plot of the residuals."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from orchestrator.measurements import Measurement, aligned
from orchestrator.scenario import Scenario
from orchestrator.scenario.document import Entry, Findings, Place, make_entry
from orchestrator.scenario.extending import FORMAT
from orchestrator.scenario.shipped import shipped_scenarios
from orchestrator.scenario.writing import as_toml
from orchestrator.studies.journal import as_text
from orchestrator.studies.plots import Scale, picture
from orchestrator.studies.study import as_csv

if TYPE_CHECKING:
    from pandas import DataFrame

_PARAMETERS, _RESIDUALS = "parameters.csv", "residuals.csv"
_MOST_PANELS, _MOST_POINTS = 12, 2000


def _scenario_names(bases: Sequence[Scenario]) -> list[str]:
    stems = [base.path.stem for base in bases]
    if len(stems) == 1:
        return ["fitted.toml"]
    is_clear = len({stem.casefold() for stem in stems}) == len(stems)
    return [f"fitted-{stem if is_clear else n}.toml" for n, stem in enumerate(stems, 1)]


def names(bases: Sequence[Scenario]) -> list[str]:
    return [*_scenario_names(bases), _PARAMETERS, _RESIDUALS, "residuals.png", "residuals.svg"]


def sources(base: Scenario) -> list[Path]:
    """The scenario's file, and those from which it inherits."""

    def places(entry: Entry) -> Iterator[str]:
        yield entry.place.source
        for inner in entry.value.values() if isinstance(entry.value, dict) else ():
            yield from places(inner)

    return [base.path, *map(Path, set(places(base.document)))]


def table(parameters: Sequence[Mapping[str, Any]]) -> "DataFrame":
    import pandas

    return pandas.DataFrame(parameters).astype(
        dict.fromkeys(("low", "high", "standard_error"), float)
    )


def contents(
    folder: Path,
    bases: Sequence[Scenario],
    fitted: Sequence[Mapping[str, Any]],
    frames: Sequence["DataFrame"],
    parameters: Sequence[Mapping[str, Any]],
) -> dict[str, bytes]:
    import pandas

    files = {
        name: _fitted_scenario(folder, base, values).encode(errors="backslashreplace")
        for name, base, values in zip(_scenario_names(bases), bases, fitted, strict=True)
    }
    runs = list(zip(bases, frames, strict=True))
    rows = pandas.concat(
        aligned(base.measurements, frame).assign(scenario=as_text(base.path.stem))
        for base, frame in runs
    )
    rows["residual"] = rows["simulated"] - rows["measured"]
    files |= {_PARAMETERS: as_csv(table(parameters)), _RESIDUALS: as_csv(rows)}
    panels = [(base, one, frame) for base, frame in runs for one in base.measurements]
    return files | _draw(panels[:_MOST_PANELS])


def _fitted_scenario(folder: Path, base: Scenario, values: Mapping[str, Any]) -> str:
    """It extends the measured one, so that its files are found wherever they lie."""
    original = Path(base.document.place.source).resolve()  # for an SSP, the scenario in it
    shipped = {path.resolve(): name for name, path in shipped_scenarios().items()}
    try:
        parent = (
            shipped.get(original) or Path(os.path.relpath(original, folder.resolve())).as_posix()
        )
    except ValueError:  # on another drive
        parent = original.as_posix()
    tree: dict[str, Any] = {"format": FORMAT, "title": f"{base.title}, fitted", "extends": parent}
    kept = {name: value for name, value in base.changes.items() if name not in values}
    for name, value in (kept | dict(values)).items():
        owner, dot, rest = name.partition(".")
        if not dot:
            typed = base.scope.parameters.get(name)
            is_bare_text = typed and typed.kind == "text" and not str(value).startswith("'")
            tree.setdefault("parameters", {})[name] = f"'{value}'" if is_bare_text else value
        elif owner == "run":
            tree.setdefault("run", {})[rest] = value
        else:
            tree.setdefault("units", {}).setdefault(owner, {"set": {}})["set"][rest] = value
    return as_toml(make_entry((), tree, lambda path: Place(""), Findings()))


def _draw(panels: Sequence[tuple[Scenario, Measurement, "DataFrame"]]) -> dict[str, bytes]:
    def draw(grid: Any) -> None:
        for (base, one, frame), (left, right) in zip(panels, grid, strict=True):
            name, slot = str(one.signal), base.scope.own_slot(one.signal)
            level, gap = Scale(name, slot), Scale("simulated less measured", slot.as_difference())
            some = slice(None, None, len(one.times) // _MOST_POINTS + 1)
            rows, times = frame.iloc[:: len(frame) // _MOST_POINTS + 1], one.times[some]
            left.plot(times, level(one.values[some]), "k.", ms=5, label=one.column)
            left.plot(rows["time"], level(rows[name]), label="fitted")
            left.set(xlabel="time [s]", ylabel=level.label, title=base.path.stem)
            left.legend()
            errors = gap((one.simulated(frame) - one.values)[some])
            bars = None if one.uncertainty is None else gap(one.uncertainty[some])
            right.errorbar(times, errors, bars, fmt=".", ecolor="#c8c8c8")
            right.axhline(0, color="k", lw=0.8)
            right.set(xlabel="time [s]", ylabel=gap.label)

    return picture("residuals", len(panels), 2, draw)
