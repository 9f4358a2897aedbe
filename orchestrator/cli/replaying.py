"""The commands `replay` and `resume`, and a replay told for an engineer at a terminal."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from orchestrator.cli.activity import Activity
from orchestrator.cli.entry import Status
from orchestrator.cli.layout import columns, figure, printable, reading
from orchestrator.cli.outcome import VERDICTS
from orchestrator.cli.running import conclude, folder_for, follow, warn
from orchestrator.replaying import Replay
from orchestrator.replaying.comparing import Difference
from orchestrator.replaying.plots import leading
from orchestrator.replaying.repeating import Replayer, Request
from orchestrator.replaying.resuming import Resumption
from orchestrator.results import MemoryStore
from orchestrator.scenario import Scenario
from orchestrator.text import counted

_MOST_LINES = 12


def resume(options: Namespace) -> Status:
    with Activity() as activity:
        resumption = Resumption(Path(options.folder), activity.begin)
        print(*map(_sentence, resumption.notes), "", sep="\n", flush=True)
        follow(activity, resumption.run)
        result = resumption.to_the_end()
    return conclude(resumption.run, result)


def replay(options: Namespace) -> Status:
    folder = Path(options.folder)
    request = Request(
        dict(options.set), dict(options.swap), options.unit, options.branch_at, options.tolerance
    )
    is_new = request.is_what_if or request.unit is not None or request.branch_at is not None
    name = f"{folder.resolve().name}-replay"
    store = folder_for(options, name) if options.out or is_new else MemoryStore()
    with Activity() as activity:
        replayer = Replayer(folder, store, request, activity.begin, partial(follow, activity))
        outcome = replayer.perform()
    run, result = replayer.run, outcome.result
    if run is None or result is None:
        print("DIFFERS: nothing was run, as these files have changed or gone since the run.")
        print(*columns([(name,) for name in outcome.changed_files]), sep="\n")
        print("Restore them. To try another FMU or model, leave them alone and use --swap.")
        return Status.CHECK_FAILED
    print(*_tell(outcome, run.scenario, request, replayer.recorded.verdicts), sep="\n", flush=True)
    if request.is_what_if:
        warn(result.summary["warnings"])
        if run.failure:
            raise run.failure
        has_failed = any(check["passed"] is False for check in result.summary["checks"])
        return Status.CHECK_FAILED if has_failed else Status.DONE
    return Status.DONE if outcome.matches else Status.CHECK_FAILED


def _sentence(text: str) -> str:
    return printable(f"{text[0].upper()}{text[1:]}.")


def _tell(
    outcome: Replay, scenario: Scenario, request: Request, checks: dict[str, Any]
) -> Iterator[str]:
    assert outcome.result
    summary, first = outcome.result.summary, outcome.first_difference
    yield printable(scenario.title)
    yield from map(_sentence, outcome.notes)
    how = "bit for bit"
    if outcome.tolerance is not None:
        how = f"within a tolerance of {outcome.tolerance:g} of each signal's size"
    if first is None:
        extent = f"{counted(summary['rows'], 'row')} and {counted(summary['events'], 'event')}"
        yield f"The same, {how}: {extent}."
    elif request.is_what_if:
        yield f"Differs {_first(first)}."
    else:
        yield f"DIFFERS {_first(first)}, compared {how}."
    if summary["error"] and not request.is_what_if:
        failure = summary["error"]
        yield f"The replay failed at {figure(failure['time'])} s: {printable(failure['cause'])}"
    sections = {
        "Largest differences": _signals(outcome, scenario),
        "Events": _events(outcome),
        "Checks": _checks(summary["checks"], checks) if request.is_what_if else [],
    }
    for heading, lines in sections.items():
        if lines:
            yield from ("", heading, *lines)
    if folder := outcome.result.folder:
        plotted = (folder / "differences.png").exists()
        yield f"\nResults{', differences and plots' if plotted else ''} in {folder}"


def _first(first: Difference) -> str:
    was, now = ("nothing" if x is None else repr(x) for x in (first.recorded, first.replayed))
    signal = "the rows' time" if first.signal == "time" else first.signal
    return printable(f"first at {first.time:.9g} s, in {signal}: recorded {was}, replayed {now}")


def _signals(outcome: Replay, scenario: Scenario) -> list[str]:
    table = outcome.differences.set_index("signal").to_dict("index")
    rows = []
    for signal in leading(outcome, scenario, _MOST_LINES):
        slot, row = scenario.scope.own_slot(signal), table[str(signal)]
        is_real = slot.variable.kind == "real"
        nominal_free = replace(slot, variable=replace(slot.variable, nominal=None))
        rows.append(
            (
                str(signal),
                f"{figure(row['first_time'])} s",
                reading(nominal_free.as_difference(), row["largest"]) if is_real else "",
                f"{figure(row['largest_time'])} s" if is_real else "",
                reading(slot, row["recorded_end"]),
                reading(slot, row["replayed_end"]),
            )
        )
    heading = ("signal", "from", "largest", "at", "recorded end", "replayed end")
    hidden = len(table) - len(rows)
    more = [f"  ... and {counted(hidden, 'more signal')}"] if hidden else []
    return [*columns([heading, *rows]), *more] if rows else []


def _events(outcome: Replay) -> list[str]:
    def when(time: float | None) -> str:
        return "not at all" if time is None else f"at {time:.9g} s"

    rows = [
        (
            one.signal.removeprefix("event "),
            f"was {when(one.recorded)}",
            f"now {when(one.replayed)}",
        )
        for one in outcome.moved_events
    ]
    hidden = len(rows[_MOST_LINES:])
    return columns(rows[:_MOST_LINES]) + ([f"  ... and {hidden:,} more"] if hidden else [])


def _checks(now: list[dict[str, Any]], before: dict[str, Any]) -> list[str]:
    rows = []
    for check in now:
        was, verdict = before.get(check["name"]), check["passed"]
        change = "as before" if was == verdict else f"was {VERDICTS.get(was, 'open').lower()}"
        rows.append((VERDICTS[verdict], check["name"], change))
    return columns(rows)
