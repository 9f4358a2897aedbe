"""A run folder needs nothing outside itself, and a replay notices any change in it."""

import json
import shutil

import pytest
from replay.plants import STORES, break_off, edit, edit_summary
from scenario.bench import run, scenario, unit
from support.c_fmus import c_fmu

import orchestrator
from fmu_units.cache import cache_root
from orchestrator.scenario.shipped import shipped_folder


@pytest.fixture
def stores(write, tmp_path):
    run(write, STORES, out=tmp_path / "run")
    return tmp_path / "run"


@pytest.mark.parametrize(
    ("name", "stop", "fused"),
    [
        ("cocoa-debacterisation", "5.2 s", False),
        ("cocoa-debacterisation", "5.2 s", True),
        ("python-controller", "2 min", False),
        ("foreign-valve", "20 s", False),
    ],
)
def test_shipped_scenarios_replay_from_a_moved_folder(
    steamcosim, tmp_path, monkeypatch, name, stop, fused
):
    originals = shutil.copytree(shipped_folder(), tmp_path / "originals")
    (originals / "mine.toml").write_text(f'format = 1\nextends = "{name}"\n')
    orchestrator.run(originals / "mine.toml", tmp_path / "run", {"run.stop": stop}, fused=fused)
    shutil.rmtree(originals)
    moved = (tmp_path / "run").rename(tmp_path / "déplacé 100%")
    built = {"models", "fmus", "python"}
    (tmp_path / "cache").mkdir()
    for part in cache_root().iterdir():
        if part.name not in built:  # the foreign valve has only sources, which would be compiled
            (tmp_path / "cache" / part.name).symlink_to(part)
    monkeypatch.setenv("STEAMCOSIM_CACHE", str(tmp_path / "cache"))
    status, said = steamcosim("replay", moved)
    assert status == 0
    assert "The same, bit for bit" in said
    assert not built & {x.name for x in cache_root().iterdir()}, "the folder's own FMUs must run"


def test_users_models_tables_and_fmus_come_along(write, tmp_path):
    write("own/lib/Lib/package.mo", "package Lib end Lib;")
    write("own/lib/Lib/twice.mo", "within Lib; function twice input Real x; output Real y;\n"
          "algorithm y := 2 * x; end twice;")  # fmt: skip
    write("own/lib/Lib/M.mo", "within Lib; model M parameter Integer n = 1; input Real u;\n"
          "output Real y[n] = fill(twice(u), n); end M;")  # fmt: skip
    write("own/a/log.csv", "time,u\n0,0\n10,10\n")
    write("own/b/log.csv", "time,y\n0,1\n10,21\n")
    shutil.copy(c_fmu("tank"), tmp_path / "own/tank.fmu")
    body = """
        [units]
        m = { modelica = "lib/Lib/M.mo", set.n = 2 }
        tank.fmu = "tank.fmu"
        [tables]
        given.file = "a/log.csv"
        seen.file = "b/log.csv"
        [connections]
        m.u = "given.u"
        [measurements]
        "m.y[2]" = "seen.y"
    """
    first = orchestrator.run(write("own/plant.toml", scenario(body)), tmp_path / "run")
    shutil.rmtree(tmp_path / "own")
    again = orchestrator.replay(tmp_path / "run", tmp_path / "again")
    assert (again.matches, again.tolerance) == (True, None)
    assert again.result.summary["measurements"] == first.summary["measurements"] != []
    shutil.rmtree(tmp_path / "run")
    resized = orchestrator.replay(tmp_path / "again", set={"m.n": 3})  # compiled from the copies
    assert resized.result.results["m.y[3]"].iloc[-1] == pytest.approx(20)


def test_a_run_may_replace_the_folder_that_it_reads_from(write, stores):
    body = unit("g", "Gauge") + '[tables.t]\nfile = "run/results.csv"\n[connections]\n'
    result = run(write, body + '"g.p_in" = "t.a.p"', out=stores, overwrite=True)
    assert result.results["g.p"].iloc[-1] == pytest.approx(5.5, rel=1e-4)
    orchestrator.run(stores / "replay/scenario.toml", stores, overwrite=True)
    assert orchestrator.replay(stores).result.results["g.p"].iloc[-1] == pytest.approx(5.5, 1e-4)


def test_the_order_of_dotted_settings_is_kept(write, tmp_path):
    rule = '[[rules]]\nname = "r"\nwhen = "time >= 1"\nset.a.u = 1\nset.b.u = 2\nset.a.count = 3'
    run(write, unit("a") + unit("b") + rule, out=tmp_path / "run")
    assert orchestrator.replay(tmp_path / "run").matches


def test_somebodys_own_replay_folder_is_left_alone(write, tmp_path):
    mine = write("out/replay/notes.txt", "mine")
    with pytest.raises(orchestrator.InputError, match="is in the way"):
        run(write, STORES, out=tmp_path / "out", overwrite=True)
    assert mine.read_text() == "mine"


@pytest.mark.parametrize("pattern", ["fmus/*Store*.fmu", "files/*/Bench.mo", "scenario.toml"])
def test_a_changed_or_lost_file_is_named(steamcosim, stores, pattern):
    (file,) = (stores / "replay").glob(pattern)
    file.write_bytes(file.read_bytes() + b" ")
    for _ in ("changed", "lost"):
        status, said = steamcosim("replay", stores)
        assert status == 1
        assert file.name in said
        file.unlink(missing_ok=True)


def set_cell(folder, row, name, change):
    lines = [line.split(",") for line in (folder / "results.csv").read_text().splitlines()]
    column = lines[0].index(name)
    lines[row + 1][column] = str(change(float(lines[row + 1][column])))
    (folder / "results.csv").write_text("".join(",".join(cells) + "\n" for cells in lines))


def keep_lines(path, part):
    path.write_text("".join(part(path.read_text().splitlines(keepends=True))))


@pytest.mark.parametrize(
    ("tamper", "time", "signal"),
    [
        (lambda run: set_cell(run, 7, "b.x", lambda x: x * (1 + 3e-16)), 7, "b.x"),
        (lambda run: set_cell(run, 2, "a.p", lambda x: "n/a"), 2, "a.p"),
        (lambda run: set_cell(run, 0, "a.x", lambda x: -0.0), 0, "a.x"),
        (lambda run: keep_lines(run / "results.csv", lambda x: x[:-2]), 9, "time"),
        (lambda run: keep_lines(run / "results.csv", lambda x: x + x[-1:]), 10, "time"),
        (lambda run: keep_lines(run / "results.csv", lambda x: []), 0, "time"),
        (lambda run: keep_lines(run / "events.csv", lambda x: x[:-1]), 8, "event 'surge: ended'"),
        (lambda run: edit(run / "results.csv", "b.echo", "b.ohce"), 0, "b.echo"),
        (lambda run: edit(run / "events.csv", "count=7", "count=8"), 4.5, "an event's changes"),
        (lambda run: edit(run / "summary.json", '"passed": true', '"passed": false'), 10, "passed"),
    ],
)
def test_an_edited_result_is_located(steamcosim, stores, tamper, time, signal):
    tamper(stores)
    first = orchestrator.replay(stores).first_difference
    assert (first.time, first.signal.partition(" in ")[0]) == (pytest.approx(time, 1e-5), signal)
    status, said = steamcosim("replay", stores)
    assert status == 1
    assert f"DIFFERS first at {first.time:.9g} s" in said


@pytest.mark.parametrize("version", ["steamcosim", "platform"])
def test_elsewhere_it_compares_within_a_tolerance_and_says_so(steamcosim, stores, version):
    edit_summary(stores, lambda summary: summary["versions"].update({version: "other"}))
    if version == "platform":
        manifest = json.loads((stores / "replay/manifest.json").read_text())
        (stores / "replay/manifest.json").write_text(json.dumps(manifest | {"platform": "other"}))
    assert "bit for bit" in steamcosim("replay", stores)[1]
    set_cell(stores, 3, "a.x", lambda x: x + 0.004)  # its size is 4.5, and the tolerance 0.001
    status, said = steamcosim("replay", stores)
    assert status == 0
    assert f"{version} other, now" in said
    assert "within a tolerance of 0.001" in said
    assert steamcosim("replay", stores, "--tolerance", 0)[0] == 1
    set_cell(stores, 3, "a.x", lambda x: x + 0.001)
    assert orchestrator.replay(stores).first_difference[:2] == (3, "a.x")
    assert orchestrator.replay(stores, tolerance=0.01).matches


def test_only_another_release_may_record_more(stores):
    keep_lines(stores / "results.csv", lambda lines: [x.rpartition(",")[0] + "\n" for x in lines])
    assert orchestrator.replay(stores).first_difference.recorded is None
    edit_summary(stores, lambda summary: summary["versions"].update(steamcosim="other"))
    replay = orchestrator.replay(stores)
    assert replay.matches
    assert "nothing recorded to compare" in replay.notes[0]


def test_runs_that_failed_or_broke_off_replay_as_far_as_they_went(write, stores, tmp_path):
    break_off(stores)
    replay = orchestrator.replay(stores)
    assert replay.matches
    assert "compared up to 9 s" in replay.notes[0]
    with pytest.raises(orchestrator.RunError):
        run(write, STORES, out=tmp_path / "failed", set={"a.x_max": 2.5})
    replay = orchestrator.replay(tmp_path / "failed")
    assert (replay.matches, replay.result.summary["status"]) == (True, "failed")


def test_steps_and_inputs_from_python_are_replayed(write, tmp_path):
    path, out = write("plant.toml", scenario(STORES)), tmp_path / "run"
    with orchestrator.Simulation(path, out=out) as plant:
        plant.step(0.3)
        plant.set("a.u", "7.2 t/h")
        before = plant.snapshot()
        plant.set("a.u", 9)
        plant.step(5)
        plant.restore(before)
        plant.step(1.2)
        plant.set("a.u", -1)
        plant.step(2)
    replay = orchestrator.replay(out)
    assert (replay.matches, replay.tolerance) == (True, None)
    assert list(replay.recorded["a.x"]) == pytest.approx([0, 1.7, 2.2, 1.2])
    halved = orchestrator.replay(out, set={"a.gain": 0.5}).result.results
    assert list(halved["a.x"]) == pytest.approx([0, 0.85, 1.1, 0.6])
    edit(out / "replay/inputs.jsonl", "-1}", "-2}")
    assert orchestrator.replay(out).first_difference[:2] == (2, "a.x")


@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (lambda run: (run / "summary.json").unlink(), "is not a run folder"),
        (lambda run: shutil.rmtree(run / "replay"), "Copy a run folder whole"),
        (lambda run: (run / "results.csv").unlink(), "cannot read"),
        (lambda run: (run / "replay/manifest.json").write_text("[1"), "is damaged"),
        (lambda run: edit(run / "replay/manifest.json", '"format": 1', '"format": 2'), "newer"),
        (lambda run: edit(run / "replay/manifest.json", '"scenario.toml"', '"../x"'), "outside"),
        (
            lambda run: edit(run / "replay/manifest.json", '"file": "fmus/', '"file": "x/'),
            "no hash",
        ),
        (lambda run: edit(run / "replay/manifest.json", 'every": null', 'every": NaN'), "damaged"),
    ],
)
def test_a_damaged_folder_is_bad_input(steamcosim, stores, tamper, words):
    tamper(stores)
    status, said = steamcosim("replay", stores)
    assert status == 2
    assert words in said
