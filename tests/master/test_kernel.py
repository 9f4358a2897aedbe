"""Strides, the kernel's single steps and Python's own calls must give the same run, bit for bit."""

import ctypes
import random
import re
import shutil
import subprocess
import threading
from contextlib import closing, suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
from master.parts import part, unit
from master.toys import Column, Rules, link, prepare
from support.c_fmus import c_fmu, edited, entries, pack, source

from fmu_units.toolchain import fmi_headers
from orchestrator.errors import InputError, SimulationError
from orchestrator.fmu.fmi2 import CoSimulation2
from orchestrator.master import kernel
from orchestrator.master.course import Course
from orchestrator.master.kernel import layout
from orchestrator.plan import Override

FAULTS = ["warn", "warn_mutely", "discard", "stop", "error", "pend", "nan"]


def outcome(plant):
    master, record = prepare(**plant)
    failure = None
    with closing(master):
        try:
            master.start()
            master.advance(plant["stop"])
        except SimulationError as error:
            failure = str(error)
        report = master.report()
    # The probe counts steps across all its instances in the process.
    kept = [place for place, name in enumerate(record.names) if "shared_steps" not in name]
    rows = [[row[place] for place in kept] for row in record.rows]
    logic = plant.get("logic")
    observed = logic.observed if logic and logic.watched else []
    return record.times, rows, record.events, record.warnings, report, failure, observed


def assert_same_every_way(make_plant, monkeypatch):
    """Returns how many steps were taken in strides, and in all."""
    strode = []
    stride = Course.stride

    def counted(*arguments):
        record = stride(*arguments)
        strode.append(record.done)
        return record

    monkeypatch.setattr(Course, "stride", counted)
    striding = outcome(make_plant())
    monkeypatch.setattr(Course, "is_open", lambda course: False)
    assert outcome(make_plant()) == striding
    monkeypatch.setattr(CoSimulation2, "takes_direct_calls", lambda unit: False)
    assert outcome(make_plant()) == striding
    return sum(strode), striding[4]["steps"]["accepted"]


def random_unit(name, draw):
    kind = draw.choice(["Curve", "Linear", "Linear", "Sampled", "probe"])
    if kind == "probe":
        plan, output = unit(name, c_fmu("probe"), gain=-0.5), "y"
    elif kind == "Curve":
        plan, output = part(name, kind, a=draw.random(), b=0.3, drift=0.2), "y"
    elif kind == "Linear":
        plan, output = part(name, kind, own=-1.0, other=draw.uniform(-1, 1), x_start=1.0), "x"
    else:
        plan, output = part(name, kind), "y"
    abilities = {
        "can_roll_back": draw.random() < 0.8,
        "accepts_input_derivatives": draw.random() < 0.6,
        "output_derivative_order": int(draw.random() < 0.6),
    }
    period = 0.25 if draw.random() < 0.1 else None
    plan = replace(plan, description=replace(plan.description, **abilities), period=period)
    return plan, f"{name}.{output}"


def random_plant(seed):
    draw = random.Random(seed)
    units, outputs = zip(*(random_unit(name, draw) for name in "abcd"), strict=True)
    sources = [*outputs, "table.y"]
    links = [
        link(source, f"{name}.u", factor=draw.choice([1.0, 0.5]), offset=draw.choice([0.0, 0.1]))
        for name in "bcd"
        for source in draw.sample(sources, draw.choice([1, 1, 2]))
    ]
    rules = ("set", 0.505, {"a.u": 1.0}), ("force", 1.0, {"c.u": Override(0.2, gain=0.5)})
    watched = [draw.choice(outputs), "d.u"] if seed % 2 else []
    if watched:
        rules += (("limit", lambda time, y, u: time + 0.1 * (y + u) - 0.9, {"a.u": -1.0}),)
    return {
        "units": units,
        "links": links,
        "tables": [Column([0.0, 0.3, 1.234], [0.0, 1.0, -1.0], linear=draw.random() < 0.5)],
        "logic": Rules(watched, *rules),
        "coupling": draw.choice(["gauss-seidel", "jacobi"]),
        "step": draw.choice([0.01, 0.02, 0.03, None]),
        "max_step": 0.05,
        "tolerance": 1e-3,
        "output_interval": 0.2,
        "stop": 1.6,
    }


@pytest.mark.parametrize("seed", [*range(60), 344])
def test_random_plants(seed, monkeypatch):
    _, steps = assert_same_every_way(lambda: random_plant(seed), monkeypatch)
    assert steps >= 32


@pytest.mark.parametrize("step", [0.5, None])
@pytest.mark.parametrize("can_roll_back", [True, False])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_unit_that_misbehaves_in_the_middle_of_a_stride(fault, can_roll_back, step, monkeypatch):
    def plant():
        probe = unit("b", c_fmu("probe"), fault=fault, fault_time=3.2)
        abilities = {"can_roll_back": can_roll_back, "accepts_input_derivatives": False}
        probe = replace(probe, description=replace(probe.description, **abilities))
        return {
            "units": [part("a", "Curve", drift=1.0), probe, part("c", "Linear")],
            "links": [link("a.y", "b.u"), link("b.y", "c.u")],
            "also": ["b.clock"],
            "step": step,
            "max_step": 0.5,
            "tolerance": 1e-2,
            "output_interval": 2.0,
            "stop": 4.0,
        }

    strode, _ = assert_same_every_way(plant, monkeypatch)
    assert strode >= 6 if step else strode == 0


@pytest.mark.parametrize("coupling", ["gauss-seidel", "jacobi"])
def test_a_control_loop_at_a_short_step_runs_in_strides(coupling, monkeypatch):
    def plant():
        return {
            "units": [part("plant", "Linear", own=-1.0), part("gain", "Curve", a=2.0, b=-2.0)],
            "links": [link("plant.x", "gain.u"), link("gain.y", "plant.u")],
            "coupling": coupling,
            "step": 1e-3,
            "stop": 1.0,
        }

    strode, steps = assert_same_every_way(plant, monkeypatch)
    assert steps == 1000
    assert strode > 950


def watching(signal, probe):
    logic = Rules([signal], ("never", lambda time, value: -1.0, {}))
    return {"units": [probe], "logic": logic, "step": 0.1, "output_interval": 2.0, "stop": 2.0}


@pytest.mark.parametrize(
    ("status", "words"), [(1, "fmi2GetInteger"), (3, "an error"), (4, "a fatal error")]
)
def test_no_status_is_lost_in_reading_a_discrete_output(status, words, tmp_path):
    # The probe gives the status once, at 0.5 s, so a second call would not show it.
    line = "p->state.integers[PID] = getpid();"
    once = "if (p->state.reals[TIME] > 0.45 && !p->polls++) return p->state.integers[COUNT];"
    files = entries("probe", code=source("probe").replace(line, f"{line}\n{once}"))
    files = edited(files, 'canGetAndSetFMUstate="true"', f'copyright="{status}"')
    probe = unit("a", pack(tmp_path / "once.fmu", files), count=status)
    *_, warnings, report, failure, _ = outcome(watching("a.overlaps", probe))
    assert words in (failure or "".join(warnings))
    assert report["steps"]["accepted"] == (20 if status == 1 else 4)


def test_a_truth_that_is_not_one_does_not_break_a_stride(tmp_path, monkeypatch):
    whole = 'valueReference="6" variability="discrete"><Integer/>'
    path = pack(tmp_path / "a.fmu", edited(entries("probe"), whole, whole[:-10] + "<Boolean/>"))
    counts = assert_same_every_way(
        lambda: watching("a.overlaps", unit("a", path, flag=True)), monkeypatch
    )
    assert counts == (20, 20)


def test_a_condition_on_time_alone_leaves_the_other_steps_to_strides(monkeypatch):
    def plant():
        return {
            "units": [part("a", "Linear", own=-1.0)],
            "logic": Rules([], ("late", lambda time: time * time - 0.5, {"a.u": 1.0})),
            "step": 0.01,
            "output_interval": 1.0,
            "stop": 1.0,
        }

    (event,) = outcome(plant())[2]
    assert event.time == pytest.approx(0.5**0.5, abs=1e-6)
    assert assert_same_every_way(plant, monkeypatch)[0] >= 97


def test_a_stride_of_slow_steps_returns_within_a_second_for_ctrl_c(monkeypatch):
    monkeypatch.setattr("orchestrator.master.course.FEWEST_STEPS", 1000)
    master, _ = prepare(
        [unit("a", c_fmu("probe"), fault="dawdle")], step=1.0, output_interval=1e3, stop=1e3
    )
    stride = Course.stride

    def interrupted(*arguments):
        stride(*arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(Course, "stride", interrupted)
    with closing(master), pytest.raises(KeyboardInterrupt):
        master.start()
        master.advance(1e3)
    assert 0 < master.time <= 501  # A step sleeps for 2 ms at least.


@pytest.mark.parametrize("kept", [None, 0, 5000])
def test_a_damaged_kernel_is_built_again(kept, tmp_path, monkeypatch):
    sound = Path(kernel.kernel()._name)
    copy = shutil.copytree(sound.parent, tmp_path / "kernel" / sound.parent.name) / sound.name
    copy.unlink()
    if kept is not None:
        copy.write_bytes(sound.read_bytes()[:kept])
    monkeypatch.setenv("STEAMCOSIM_CACHE", str(tmp_path))
    monkeypatch.setattr(kernel, "compile_library", lambda _, to, flags: shutil.copy(sound, to))
    assert kernel.kernel.__wrapped__().course_stride
    assert copy.read_bytes() == sound.read_bytes()


def test_a_cache_that_cannot_hold_the_kernel_is_bad_input(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("STEAMCOSIM_CACHE", str(tmp_path / "file"))
    with pytest.raises(InputError, match="Set STEAMCOSIM_CACHE"):
        kernel.kernel.__wrapped__()


def test_a_chain_of_a_thousand_units_passes_a_ramp_on_without_delay():
    names = [f"u{number:04}" for number in range(1000)]
    first = part(names[0], "Curve", drift=2.0)
    units = [first, *(replace(first, name=name, values={}) for name in names[1:])]
    links = [link(f"{a}.y", f"{b}.u") for a, b in pairwise(names)]
    _, rows, *_ = outcome({"units": units, "links": links, "step": 0.05, "stop": 1.0})
    assert rows[-1] == pytest.approx([2.0] * 1000, rel=1e-12)


def test_closing_from_another_thread_ends_a_run_without_a_crash():
    master, record = prepare([part("a", "Linear", own=-1.0)], step=1e-3, stop=1e6)
    master.start()
    has_rows = threading.Event()
    master.after_row = has_rows.set

    def advance():
        with suppress(SimulationError, InputError):
            master.advance(1e6)

    thread = threading.Thread(target=advance, daemon=True)
    thread.start()
    has_rows.wait(60)
    master.close()
    thread.join(60)
    assert not thread.is_alive()
    assert 0 < record.times[-1] < 1e6


def test_the_structures_are_laid_out_as_gcc_lays_out_the_header(tmp_path):
    folder = Path(layout.__file__).parent
    claims = []
    for name in re.findall(r"^} (\w+);", (folder / "kernel.h").read_text(), re.MULTILINE):
        if structure := getattr(layout, name, None):
            claims.append(f"sizeof({name}) == {ctypes.sizeof(structure)}")
            claims += [
                f"offsetof({name}, {field}) == {getattr(structure, field).offset}"
                for field, _ in structure._fields_
            ]
    constants = [name for name, value in vars(layout).items() if type(value) is int]
    claims += [f"{name} == {getattr(layout, name)}" for name in constants if name != "WARNING"]
    claims.append(f"GET_BOOLEAN == {len(layout.CALLS) - 1} && fmi2Warning == {layout.WARNING}")
    assert len(claims) > 100
    checks = "".join(f'_Static_assert({claim}, "{claim}");\n' for claim in claims)
    (tmp_path / "check.c").write_text(f'#include "kernel.h"\n{checks}')
    command = ["gcc", "-fsyntax-only", f"-I{folder}", f"-I{fmi_headers()}", tmp_path / "check.c"]
    subprocess.run(command, check=True)
