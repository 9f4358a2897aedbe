"""What the commands that simulate have in common."""

from argparse import Namespace
from pathlib import Path

from orchestrator.cli.activity import Activity
from orchestrator.cli.entry import Status, tell
from orchestrator.cli.outcome import tell_outcome
from orchestrator.results import Result, RunFolder
from orchestrator.running import Run


def folder_for(options: Namespace, name: str) -> RunFolder:
    """The one that `--out` names, or else a new one in runs/."""
    if options.out is None:
        return RunFolder(Path("runs", name), options.overwrite, numbered=not options.overwrite)
    return RunFolder(Path(options.out), options.overwrite)


def follow(activity: Activity, run: Run) -> None:
    settings = run.scenario.settings
    activity.follow(lambda: run.master.time, settings.start, settings.stop)


def warn(warnings: list[str]) -> None:
    for warning in warnings:
        tell("warning", warning)


def conclude(run: Run, result: Result) -> Status:
    print(*tell_outcome(run.scenario, result, run.recorder.gist), sep="\n", flush=True)
    warn(result.summary["warnings"])
    if run.failure:
        raise run.failure
    return Status.DONE if result.passed else Status.CHECK_FAILED
