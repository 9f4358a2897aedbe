"""Saving a run's state, resuming after a kill, and branching."""

import json
import math
import pickle
import signal
import subprocess
import sys
import time
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from replay.plants import COUNTED, COUNTER, STORES, break_off, edit, outcome, rewrite
from scenario.bench import run, scenario, unit
from support.c_fmus import c_fmu

import orchestrator
from orchestrator.keeping import checkpoints, codec
from orchestrator.plan import Signal

# It waits at 7 s while there is a file of that name, to be killed.
WAITING = COUNTER.replace("from collections", "import os, time as clock\nfrom collections") + (
    '        while time >= 7 and os.path.exists(os.environ.get("HOLD", "")):\n'
    "            clock.sleep(0.01)\n"
)


def test_a_killed_run_is_readable_and_resumes_to_the_same_end(write, tmp_path, monkeypatch):
    write("counter.py", WAITING)
    body = STORES.replace("[connections]", COUNTED[COUNTED.index("[units.c]") :])
    path, out = write("plant.toml", scenario(body)), tmp_path / "killed"
    orchestrator.run(path, tmp_path / "unbroken")
    monkeypatch.setenv("HOLD", str(write("hold", "")))
    command = [sys.executable, "-m", "orchestrator", "run", path, "-o", out]
    with subprocess.Popen([*command, "--checkpoint-every", "3 s"]) as process:
        try:
            while not (out / "results.csv").exists() or "\n7.0," not in read(out):
                assert process.poll() is None
                time.sleep(0.05)
            with pytest.raises(orchestrator.InputError, match="still writing"):
                orchestrator.resume(out)
        finally:
            process.send_signal(signal.SIGKILL)
    monkeypatch.delenv("HOLD")
    assert list(pd.read_csv(out / "results.csv")["time"]) == list(range(8))
    result = orchestrator.resume(out.rename(tmp_path / "moved"))
    assert result.summary["resumed"] == ["it goes on from the checkpoint at 6 s"]
    assert outcome(tmp_path / "moved") == outcome(tmp_path / "unbroken")


def read(folder):
    return (folder / "results.csv").read_text()


@pytest.mark.parametrize(
    ("name", "changes", "every", "fused"),
    [
        ("cocoa-debacterisation", {"run.stop": 7}, 2.8, False),
        ("cocoa-debacterisation", {"run.stop": 7}, 2.8, True),
        ("cocoa-debacterisation", {"run.stop": 7, "run.step": 0.02}, 2.8, False),
        ("python-controller", {"run.stop": 260}, 100, False),
    ],
)
def test_shipped_plants_resume_exactly(tmp_path, name, changes, every, fused):
    out = tmp_path / "run"
    orchestrator.run(name, out, changes, fused=fused, checkpoint_every=every)
    unbroken = outcome(out)
    assert orchestrator.replay(out, branch_at=every).matches
    break_off(out)
    resumed = orchestrator.resume(out).summary["resumed"]
    assert resumed == [f"it goes on from the checkpoint at {2 * every:g} s"]
    assert outcome(out) == unbroken
    report = (out / "report.html").read_bytes()
    assert (b"since it was resumed" in report, b"One model with no" in report) == (True, fused)


@pytest.mark.parametrize("option", ["isolate = true", 'interface = "model-exchange"'])
def test_isolated_and_model_exchange_units_resume_exactly(write, tmp_path, option):
    out = tmp_path / "run"
    run(write, STORES.replace("set.u = 1", f"set.u = 1\n{option}"), out=out, checkpoint_every=4)
    unbroken = outcome(out)
    break_off(out)
    assert "checkpoint at 8 s" in orchestrator.resume(out).summary["resumed"][0]
    assert outcome(out) == unbroken


def test_the_wall_clock_keeps_one_checkpoint_and_changes_no_result(write, tmp_path, monkeypatch):
    run(write, STORES, out=tmp_path / "short")
    assert not (tmp_path / "short/replay/checkpoints").exists()
    monkeypatch.setattr(checkpoints, "WALL_INTERVAL", 0.0)
    run(write, STORES, out=tmp_path / "long")
    assert [x.name for x in (tmp_path / "long/replay/checkpoints").iterdir()] == ["latest.zip"]
    assert outcome(tmp_path / "long") == outcome(tmp_path / "short")


def test_a_unit_that_cannot_serialise_is_named_and_the_run_starts_again(
    steamcosim, write, tmp_path
):
    write("plant.toml", scenario(f"[units.t]\nfmu = '{c_fmu('tank')}'"))
    status, said = steamcosim("run", "plant", "-o", "run", "--checkpoint-every", 2)
    assert status == 0
    assert "unit 't': its FMU does not offer to serialise" in said
    unbroken = outcome(tmp_path / "run")
    assert "nothing to resume" in steamcosim("resume", "run")[1]
    break_off(tmp_path / "run")
    status, said = steamcosim("resume", "run")
    assert status == 0
    assert "again from the start" in said
    assert outcome(tmp_path / "run") == unbroken


def newer(header):
    return json.dumps(json.loads(header) | {"format": 2})


@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (lambda last: last.write_bytes(last.read_bytes()[:300]), "8.0s.zip is not used: it is dam"),
        (lambda last: rewrite(last, "checkpoint.json", newer), "another release"),
        (lambda last: edit(last.parents[2] / "results.csv", "\n7.0,", "\n7.5,"), "no longer holds"),
        (lambda last: rewrite(last, "state.json", lambda _: pickle.dumps([1])), "it is damaged"),
        (lambda last: rewrite(last, "state.json", lambda x: x.replace(b"4.5", b"4.6")), "damaged"),
        (lambda last: rewrite(last, "checkpoint.json", lambda x: x.replace(b"8.0", b"9.0")), "dam"),
    ],
)
def test_a_bad_checkpoint_is_passed_over(write, tmp_path, tamper, words):
    out = tmp_path / "run"
    run(write, STORES, out=out, checkpoint_every="4 s")
    unbroken = outcome(out)
    break_off(out)
    tamper(out / "replay/checkpoints/8.0s.zip")
    assert words in orchestrator.resume(out).summary["resumed"][0]
    assert outcome(out) == unbroken


def test_a_python_units_state_from_elsewhere_is_never_loaded(write, tmp_path, monkeypatch):
    write("counter.py", COUNTER)
    for name, body in (("python", COUNTED), ("modelica", STORES)):
        run(write, body, out=tmp_path / name, checkpoint_every=4)
    monkeypatch.setenv("STEAMCOSIM_CACHE", str(tmp_path / "somebody else's"))
    python, modelica = (
        orchestrator.replay(tmp_path / x, branch_at=9) for x in ("python", "modelica")
    )
    assert python.matches
    assert "may hold code" in python.notes[0]
    assert "from the start" in python.notes[1]
    assert modelica.matches
    assert modelica.notes == ["it goes on from the checkpoint at 8 s"]


@pytest.mark.parametrize("every", [None, 2])
def test_a_branch_keeps_the_past_and_changes_the_future(write, tmp_path, every):
    run(write, STORES, out=tmp_path / "run", checkpoint_every=every)
    branch = orchestrator.replay(tmp_path / "run", tmp_path / "b", {"a.u": -1}, branch_at="6.5 s")
    assert ("checkpoint at 6 s" in branch.notes[0]) == bool(every)
    assert branch.first_difference.time == 7
    assert list(branch.result.results["a.x"][5:]) == pytest.approx([4.5, 4.5, 4, 3, 2, 1], 1e-4)
    assert len(branch.result.events) == 3
    again = orchestrator.replay(tmp_path / "b")
    assert (again.matches, again.tolerance) == (True, None)
    unbroken = outcome(tmp_path / "b")
    break_off(tmp_path / "b")
    orchestrator.resume(tmp_path / "b")
    assert outcome(tmp_path / "b") == unbroken


def test_checkpoints_need_a_folder_and_a_time(write, tmp_path):
    with pytest.raises(orchestrator.InputError, match="needs `out`"):
        run(write, unit("a"), checkpoint_every=1)
    with pytest.raises(orchestrator.InputError, match="longer than 0 s"):
        run(write, unit("a"), out=tmp_path / "run", checkpoint_every=0)


def test_the_codec_keeps_types_bits_and_shared_parts():
    fixture, grid = object(), np.asfortranarray(np.arange(6.0).reshape(2, 3))
    state = [grid, grid, fixture, {Signal("a", "x"): -0.0}, Counter(a=2), np.float64(math.inf)]
    own = object()
    read = codec.decode(codec.encode(state, [fixture]), [own])
    assert read[0] is read[1]
    assert read[0].flags.f_contiguous
    assert read[2] is own
    assert repr(read[:2] + read[3:]) == repr(state[:2] + state[3:])


@pytest.mark.parametrize(
    "name", ["subprocess.Popen", "orchestrator.master.master.ExitStack", "builtins.eval"]
)
def test_the_codec_makes_only_its_own_kinds_of_object(name):
    with pytest.raises(codec.BadState, match="not among"):
        codec.decode(json.dumps(["object", *name.rsplit(".", 1), ["dict"]]).encode())


WORDS = "list tuple set dict Counter slice bytes array scalar same object orchestrator.plan Event"


@given(st.recursive(st.sampled_from([*WORDS.split(), 0, -1, 1.5, None]), st.lists, max_leaves=8))
def test_any_state_is_read_or_refused(value):
    try:
        read = codec.decode(json.dumps(value).encode())
    except codec.BadState:
        return
    assert type(codec.decode(codec.encode(read))) is type(read)
