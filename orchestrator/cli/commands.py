"""Each command: a call of the library, and its outcome in print."""

from argparse import Namespace
from pathlib import Path

import fmu_units
from orchestrator import catalogue
from orchestrator.cli.activity import Activity
from orchestrator.cli.describing import describe_unit
from orchestrator.cli.entry import Status
from orchestrator.cli.layout import columns, figure
from orchestrator.cli.running import conclude, folder_for, follow, warn
from orchestrator.errors import InputError
from orchestrator.running import Run, keeping_with
from orchestrator.scenario import load_scenario
from orchestrator.scenario.shipped import find_scenario
from orchestrator.text import counted


def _run(options: Namespace) -> Status:
    folder = folder_for(options, find_scenario(options.scenario).stem)
    keeping = keeping_with(options.checkpoint_every)
    with Activity() as activity:
        scenario = load_scenario(options.scenario, dict(options.set), activity.begin)
        run = Run(scenario, folder, activity.begin, options.fused, keeping)
        run.also = tuple(options.also)
        follow(activity, run)
        result = run.to_the_end()
    return conclude(run, result)


def _replay(options: Namespace) -> Status:
    from orchestrator.cli.replaying import replay

    return replay(options)


def _resume(options: Namespace) -> Status:
    from orchestrator.cli.replaying import resume

    return resume(options)


def _check(options: Namespace) -> Status:
    with Activity() as activity:
        scenario = load_scenario(options.scenario, dict(options.set), activity.begin)
    warn(scenario.warnings)
    tables = [name for name in scenario.scope.owners if name not in scenario.units]
    parts = {"unit": scenario.units, "table": tables, "measurement": scenario.measurements}
    parts |= {name.removesuffix("s"): items for name, items in vars(scenario.program).items()}
    contents = ", ".join(counted(len(items), noun) for noun, items in parts.items() if items)
    print(f"{scenario.path}: no faults found ({contents})")
    return Status.DONE


def _list(options: Namespace) -> Status:
    models = fmu_units.list_models()
    lines = iter(columns([(model.name, model.description) for model in models], indent=4))
    print("Models")
    for before, model in zip([None, *models], models, strict=False):
        if before is None or before.group != model.group:
            print(f"  {model.group}")
        print(next(lines))
    print("\nScenarios", *columns(list(catalogue.scenario_titles().items())), sep="\n")
    return Status.DONE


def _describe(options: Namespace) -> Status:
    with Activity() as activity:
        activity.begin(f"Reading {options.model}")
        unit = catalogue.single_unit(options.model, dict(options.set), options.class_name)
    print(*describe_unit(unit, options.all), sep="\n")
    return Status.DONE


def _new(options: Namespace) -> Status:
    path = catalogue.new(options.name, options.template)
    shown = f'"{path}"' if " " in str(path) else path
    print(f"Wrote {path}. Run it with: steamcosim run {shown}")
    return Status.DONE


def _build(options: Namespace) -> Status:
    out = options.out or f"{options.class_name or Path(options.model).stem}.fmu"
    with Activity() as activity:
        activity.begin(f"Compiling {options.model}")
        path = catalogue.build(
            options.model,
            out,
            dict(options.set),
            class_name=options.class_name,
            platforms=options.platform,
        )
    print(f"Wrote {path}")
    return Status.DONE


def _export(options: Namespace) -> Status:
    from orchestrator.exporting import export_scenario

    with Activity() as activity:
        scenario = load_scenario(options.scenario, dict(options.set), activity.begin)
        notes = export_scenario(scenario, Path(options.out), options.platform, activity.begin)
    warn([*scenario.warnings, *notes])
    print(f"Wrote {options.out}")
    return Status.DONE


def _study(options: Namespace) -> Status:
    from orchestrator.cli.studying import perform_study

    return perform_study(options)


def _pinch(options: Namespace) -> Status:
    from orchestrator.cli.pinching import tell_targets
    from orchestrator.heat_recovery.analysis import analyse

    analysis = analyse(options.table, options.dt_min)
    wanted = Path(options.out or Path("runs", f"{Path(analysis.source).stem}-pinch"))
    numbered = not options.out and not options.overwrite
    folder = analysis.write(wanted, options.overwrite, numbered)
    print(*tell_targets(analysis), f"\nCurves and plots in {folder}", sep="\n", flush=True)
    warn(list(analysis.warnings))
    return Status.DONE


def _validate(options: Namespace) -> Status:
    from orchestrator.validation import validate

    with Activity() as activity:
        activity.begin("Simulating the published cases")
        table = validate(options.groups).astype(object).fillna("")
    for (group, source), cases in table.groupby(["group", "source"], sort=False):
        heading = ("id", "case", "quantity", "reference", "ours", "unit", "tolerance", "verdict")
        rows = [
            [*(figure(row[key]) for key in heading), "calibrated" if row.get("calibrated") else ""]
            for _, row in cases.iterrows()
        ]
        print(f"{group}: {source}", *columns([[*heading, ""], *rows]), sep="\n")
        for _, row in cases[(cases["verdict"] != "holds") & (cases["note"] != "")].iterrows():
            print(f"  {row['id']}: {row['note']}")
        print()
    verdicts = table["verdict"].value_counts()
    print(", ".join(f"{verdict}: {count}" for verdict, count in verdicts.items()))
    return Status.CHECK_FAILED if "fails" in verdicts else Status.DONE


_COMMANDS = {
    "run": _run,
    "replay": _replay,
    "resume": _resume,
    "check": _check,
    "list": _list,
    "describe": _describe,
    "new": _new,
    "build": _build,
    "export": _export,
    "sweep": _study,
    "size": _study,
    "fit": _study,
    "pinch": _pinch,
    "validate": _validate,
}


def perform(options: Namespace) -> Status:
    try:
        return _COMMANDS[options.command](options)
    except fmu_units.ModelError as error:
        raise InputError(str(error)) from error
