"""Every release must open the scenario and the run folder in format-1/.

They stand for the files that users have, so they are never edited or written anew.
"""

import shutil
from pathlib import Path

import pytest
from replay.plants import break_off, edit

import orchestrator

FIRST = Path(__file__).with_name("format-1")
# The feed is 2 kg/s, and 4 from 4 s on. It is halved from 3 kg on, has 2 kg/s added from 5 s to
# 6 s, and is cut off at 7 s.
CONTENT = [0, 2, 3.5, 4.5, 5.5, 7.5, 10.5, 12.5, 12.5]
EVENTS = {"batch: charge": 0, "slow down": 1.5, "batch: rest": 2, "batch: done": 3}
EVENTS |= {"leak": 5, "leak: ended": 6, "full": 7}


def assert_is_right(result, charged):
    rows, (measured,) = result.results, result.summary["measurements"]
    assert list(rows["store.x"][:9]) == pytest.approx(CONTENT, 1e-5)
    assert rows["accumulator.mass"].iloc[-1] - rows["accumulator.mass"][0] == pytest.approx(charged)
    assert dict(result.events[["name", "time"]].to_numpy()) == pytest.approx(EVENTS, 1e-5)
    assert (measured["bias"], measured["weighted_rmse"]) == pytest.approx((-0.5, 2), 1e-4)
    assert result.passed


@pytest.fixture
def folder(tmp_path):
    """A branch of plant.toml to 8 s, in which the boiler is half open from 4 s on."""
    return shutil.copytree(FIRST / "run", tmp_path / "run")


def test_the_scenario_runs():
    result = orchestrator.run(FIRST / "scenario/watched.toml")
    assert_is_right(result, 0.1 * 2)
    assert result.results["peak.y"].iloc[-1] == pytest.approx(2 * 12_500, 1e-5)


@pytest.mark.parametrize("options", [{}, {"branch_at": 7}])
def test_the_folder_replays(folder, options):
    replay = orchestrator.replay(folder, **options)
    assert replay.matches
    assert "steamcosim 0.1.0.dev0" in replay.notes[-1]
    assert_is_right(replay.result, 0.1 * 2 + 0.05 * 4)


def test_a_change_in_the_folder_is_still_noticed(folder):
    edit(folder / "replay/inputs.jsonl", "50 %", "60 %")
    assert orchestrator.replay(folder).first_difference[:2] == (5, "accumulator.p")


def test_the_folder_resumes_on_another_platform_from_its_sources(folder):
    edit(folder / "replay/manifest.json", "Linux x86_64", "another")
    break_off(folder)
    result = orchestrator.resume(folder)
    assert "6.0s.zip is not used: it is from another release" in result.summary["resumed"][0]
    assert_is_right(result, 0.1 * 2 + 0.05 * 4)
