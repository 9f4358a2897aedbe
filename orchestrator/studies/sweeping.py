"""Many cases of one scenario, and the table of their figures."""

import time
from collections import Counter
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from functools import partial
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Any

from fmu_units.cache import digest
from orchestrator.errors import InputError
from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.tree import signals_in
from orchestrator.scenario import Scenario, load_scenario
from orchestrator.scenario.changes import given_entry
from orchestrator.scenario.document import Findings, Place
from orchestrator.scenario.writing import as_toml
from orchestrator.studies import designs
from orchestrator.studies.axes import read_axes
from orchestrator.studies.cases import Changes, Job, Outcome
from orchestrator.studies.designs import LABEL, Design
from orchestrator.studies.figures import Collector, Curve, Figure
from orchestrator.studies.journal import CASES, TRACES, Journal, read_cases, rows_in
from orchestrator.studies.knobs import blaming
from orchestrator.studies.parcel import contents, named_files
from orchestrator.studies.pool import Pool, core_count
from orchestrator.studies.preparing import prepared
from orchestrator.studies.study import (
    FORMAT,
    Folder,
    PathLike,
    Progress,
    Study,
    Warnings,
    folder_or_scratch,
    heading,
    whole_number,
)
from orchestrator.text import quoted

_PROBED_CASES, _PROBED_VALUES = 2000, 4
_MOST_PLOTTED_ROWS = 5000
_LONGEST = 5000
"""Characters of an error. A unit's last log lines may be of any length."""


def sweep(
    scenario: PathLike,
    vary: Mapping[str, Any] | None = None,
    collect: str | Sequence[str] = (),
    out: PathLike | None = None,
    set: Mapping[str, Any] | None = None,
    *,
    one_at_a_time: bool = False,
    cases: Any = None,
    samples: int | None = None,
    seed: int = 0,
    trace: str | Sequence[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | str | None = None,
    fused: bool = True,
    overwrite: bool = False,
    progress: bool = False,
) -> Study:
    """Run a scenario for many values, and collect figures such as `max(pipe.m_flow)`.

    `vary` gives each name a list, or a range as text: `{"tank.volume": "1..4 m3:7"}`. The cases are
    all combinations, unless `one_at_a_time` or `samples` is given; or else `cases` is a table of
    them. A case that fails is a row like any other. The same call with the same `out` resumes.
    """
    shown, warnings, cores = Progress(progress), Warnings(), core_count(jobs)
    if scheduler is not None and not find_spec("distributed"):
        raise InputError("a cluster needs Dask. Install it with `pip install steamcosim[dask]`.")
    if scheduler is not None and not scheduler.strip():
        raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
    base = load_scenario(scenario, set or {})
    warnings += base.warnings
    design = _design(base, vary, one_at_a_time, cases, samples, seed, warnings)
    limit = None
    if time_limit is not None:
        with blaming("--time-limit"):
            limit = base.scope.seconds(given_entry("limit", time_limit, Place(""), Findings()))
    work = _Sweep(base, design, _texts(collect), _texts(trace), warnings)
    inputs = named_files(base.document)
    work.summary["fingerprint"] = _fingerprint(work, inputs, fused)
    with folder_or_scratch(out, overwrite) as folder:
        resumes = not overwrite and all(
            folder.earlier.get(key) == work.summary[key] for key in ("format", "fingerprint")
        )
        if not resumes:
            table_file = [Path(cases)] if isinstance(cases, str | Path) else []
            folder.claim(work.summary["files"], inputs + table_file)
        job = work.job(fused, shown)
        with folder.open():
            outcomes = _outcomes(job, cores, scheduler, limit, work.waiting(), shown)
            try:
                work.record(outcomes, folder, resumes, shown)
            finally:
                if out is not None and work.summary["status"] == "interrupted":
                    where = quoted(str(folder.path), 300)
                    shown.say(f"To resume, give the same command with --out {where}.")
            table = partial(read_cases, folder.path.absolute() / CASES, work.slots)
            if out is None:
                frame = table()
                return Study(work.summary, None, lambda: frame, work.slots)
            folder.write(work.summary, work.plots(folder.path))
        return Study(work.summary, folder.path, table, work.slots)


def _texts(given: str | Sequence[str]) -> list[str]:
    texts = [given] if isinstance(given, str) else given or ()
    return list(dict.fromkeys(" ".join(str(text).splitlines()).strip() for text in texts))


def _design(
    base: Scenario,
    vary: Mapping[str, Any] | None,
    one_at_a_time: bool,
    cases: Any,
    samples: int | None,
    seed: int,
    warnings: Warnings,
) -> Design:
    if bool(vary) == (cases is not None):
        raise InputError('a sweep takes either --vary, as in --vary "p_max=6,7,8 bar", or --cases')
    if one_at_a_time + (cases is not None) + (samples is not None) > 1:
        raise InputError("choose one of --one-at-a-time, --samples and --cases")
    if not vary:
        return designs.table(base, cases, warnings.add)
    axes = read_axes(base, vary)
    if samples is not None:
        count, seed = whole_number("--samples", samples), whole_number("--seed", seed)
        return designs.latin_hypercube(axes, count, seed)
    return designs.one_at_a_time(base, axes) if one_at_a_time else designs.grid(axes)


def _fingerprint(work: "_Sweep", inputs: Sequence[Path], fused: bool) -> str:
    """Of all that decides the table, so that a resumed sweep cannot mix two."""
    base, design = work.base, work.design
    asked = (FORMAT, work.summary["versions"], base.changes, work.summary["units"], fused)
    cases = (design.kind, design.count, design.recipe, work.traced_texts)
    result = digest(as_toml(base.document), ascii((asked, cases)))
    for path in inputs:
        result = digest(result, *contents(path).values())
    # What was made of a model also tells of the files that it imports.
    for unit in base.units.values():
        if unit.source.kind == "python":
            result = digest(result, unit.outline.path.parent.name)
        elif unit.source.kind == "modelica":
            result = digest(result, *contents(unit.outline.path).values())
    return result


def _outcomes(
    job: Job,
    cores: int,
    scheduler: str | None,
    limit: float | None,
    waiting: Iterable[tuple[int, Changes]],
    shown: Progress,
) -> Generator[tuple[int, Outcome], None, None]:
    if scheduler is None:
        with Pool([job], cores, limit) as pool:
            yield from pool.outcomes(waiting)
    else:
        from orchestrator.studies import cluster

        yield from cluster.outcomes(scheduler, job, waiting, limit, shown.say)


class _Sweep:
    def __init__(
        self,
        base: Scenario,
        design: Design,
        collect: list[str],
        trace: list[str],
        warnings: Warnings,
    ) -> None:
        self.base, self.design, self._warnings = base, design, warnings
        collect = collect or _texts([f"check({check.name})" for check in base.program.checks])
        if not collect and not trace:
            raise InputError('name a figure to collect, as in --collect "max(pipe.m_flow)"')
        self._figures, self._curves, self.traced_texts = [], [], trace
        for text in collect:
            with blaming(f"--collect {quoted(text)}"):
                self._figures.append(Figure(base, text))
        for text in trace:
            with blaming(f"--trace {quoted(text)}"):
                self._curves.append(Curve(base, text))
        for figure in self._figures:
            if not figure.lies_in_run:
                warnings.add(f"{figure.text} is empty for a case that does not run to that time")
        self._names = [knob.name for knob in design.knobs]
        # A scenario's parameter may have the name of one of the table's own columns.
        own = ("case", LABEL, "status", "passed", "error")
        self._headings = [f"parameters.{name}" if name in own else name for name in self._names]
        slots = {figure.text: figure.slot for figure in self._figures}
        slots |= {curve.text: curve.slot for curve in self._curves}
        units = dict(zip(self._headings, (knob.unit for knob in design.knobs), strict=True))
        units |= {
            k: x.variable.measure.name if x.variable.measure else "" for k, x in slots.items()
        }
        self._varied = dict(zip(self._headings, (x.slot for x in design.knobs), strict=True))
        self.slots = self._varied | slots
        self.summary: dict[str, Any] = heading("sweep", base) | {
            "status": "running",
            "design": design.kind,
            "cases": design.count,
            "varied": self._headings,
            "collected": collect,
            "units": units,
            "warnings": warnings,
            "files": [CASES, *([TRACES] if trace else [])],
        }
        self._cpu_time, self._timed, self._began = 0.0, 0, time.perf_counter()

    def job(self, fused: bool, shown: Progress) -> Job:
        design = self.design
        signals = [signal for figure in self._figures for signal in figure.signals]
        signals += [signal for curve in self._curves for signal in signals_in(curve.node)]
        read = Collector(self.summary["collected"], self.traced_texts)
        job = Job.of(self.base, design.knobs, read, signals)
        seen = list(map(design.case, islice(design.scattered(), _PROBED_CASES)))
        probes = {}
        for name in self._names:
            values = list({repr(case.get(name)): case.get(name) for case in seen}.values())
            values = sorted(values, key=lambda value: value is not None)[:_PROBED_VALUES]
            probes[name] = [{} if value is None else {name: value} for value in values]
        cases = map(design.case, design.scattered())
        job = prepared(job, probes, cases, fused, shown, self._warnings)
        self.summary["fused"] = job.fused
        return job

    def record(
        self,
        outcomes: Generator[tuple[int, Outcome], None, None],
        folder: Folder,
        resumes: bool,
        shown: Progress,
    ) -> None:
        with folder.writing():
            self._begin(folder, resumes)
        try:
            counting = shown.counting("case", self.design.count, self.summary["resumed"])
            with counting as count, closing(outcomes):
                for index, outcome in outcomes:
                    with folder.writing():
                        self.add(index, outcome)
                    count()
        finally:
            with folder.writing():
                self._end(folder)

    def _begin(self, folder: Folder, resumes: bool) -> None:
        count, labels = self.design.count, [LABEL] if self.design.labels else []
        columns = [
            *labels,
            *self._headings,
            *self.summary["collected"],
            "status",
            "passed",
            "error",
        ]
        self._cases = Journal(folder.path / CASES, columns, count)
        self._traces = None
        if self._curves:
            self._traces = Journal(folder.path / TRACES, ["time", *self.traced_texts], count)
        for journal in self._journals():
            if resumes:
                journal.recover()
                journal.keep_only(self._cases)
            journal.tidy()
        for warning in folder.earlier.get("warnings", ()) if resumes else ():
            self._warnings.add(warning)
        self.summary["resumed"] = self._cases.count()
        folder.write(self.summary, {})

    def _journals(self) -> list[Journal]:
        return [self._cases, *filter(None, [self._traces])]

    def waiting(self) -> Iterable[tuple[int, Changes]]:
        design = self.design
        return ((n, design.case(n)) for n in range(design.count) if not self._cases.has(n))

    def add(self, index: int, outcome: Outcome) -> None:
        figures, curves = outcome.found or ([None] * len(self._figures), [])
        if self._traces and curves:  # first, since the row in the table says that a case is done
            self._traces.add(index, zip(*(curve.tolist() for curve in curves), strict=True))
        case, values = self.design.case(index), []
        for knob in self.design.knobs:
            value = outcome.values.get(knob.name)
            if value is None:
                with suppress(BadValue):
                    is_given = knob.name in case
                    value = knob.value_of(case[knob.name]) if is_given else knob.value_in(self.base)
            values.append(case.get(knob.name) if value is None else value)
        label = self.design.labels[index : index + 1]
        ending = (outcome.status, outcome.passed, outcome.error.replace("--set ", "")[:_LONGEST])
        self._cases.add(index, [[*label, *values, *figures, *ending]])
        for warning in outcome.warnings:
            if not any(known.endswith(warning) for known in self._warnings):
                self._warnings.add(f"first in case {index + 1}: {warning}")
        self._cpu_time += outcome.cpu_time
        self._timed += 1

    def _end(self, folder: Folder) -> None:
        for journal in self._journals():
            journal.tidy()
        verdicts = Counter((row["status"], row["passed"]) for row in rows_in(folder.path / CASES))
        counts: Counter[str] = Counter()
        for (status, _), number in verdicts.items():
            counts[status] += number
        self.summary |= {
            "status": "finished" if counts.total() == self.design.count else "interrupted",
            "counts": dict(counts),
            "passed": sum(number for (_, passed), number in verdicts.items() if passed == "True"),
            "cpu_time_per_case": self._cpu_time / self._timed if self._timed else None,
            "wall_time": round(time.perf_counter() - self._began, 3),
        }
        folder.write(self.summary, {})

    def plots(self, folder: Path) -> dict[str, bytes]:
        from orchestrator.studies import sweep_plots

        lines = {0, *(n + 1 for n in islice(self.design.scattered(), _MOST_PLOTTED_ROWS))}
        frame = read_cases(folder / CASES, self.slots, skiprows=lambda line: line not in lines)
        varied = self._varied
        files = sweep_plots.figures(frame, varied, {x.text: x.slot for x in self._figures})
        if self._curves:
            curves = {curve.text: curve.slot for curve in self._curves}
            files |= sweep_plots.traces(frame, varied, curves, folder / TRACES)
        return files
