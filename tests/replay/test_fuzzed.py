"""A damaged run folder is refused, found to differ, or run: never a crash, never a false match."""

import json
import shutil
from contextlib import suppress
from random import Random

from replay.plants import STORES, break_off, outcome, rewrite
from scenario.bench import scenario
from support.fuzzing import capped, damaged

import orchestrator

SCRAPS = [b"\n", b",", b'"', b"\0", b"-", b"9", b"1e999", b"nan", b"[" * 2000, b"\xff", b"'"]
ODD_VALUES = [None, True, -1, 0, 1e-320, 1e308, 10**400, float("nan"), "", "x", "\0", [], [[]], {}]
SHEETS = ["results.csv", "events.csv"]
CHECKPOINT = "replay/checkpoints/8.0s.zip"


def with_odd_part(value, random):
    if not isinstance(value, dict | list) or not value or random.random() < 0.05:
        return random.choice(ODD_VALUES)
    key = random.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if random.random() < 0.1:
        del value[key]
    else:
        value[key] = with_odd_part(value[key], random)
    return value


def damage(folder, random):
    """Returns the name of the file."""

    def changed(content):
        if content.startswith((b"{", b"[")) and random.random() < 0.8:
            if name.endswith(".jsonl"):
                *lines, last = content.splitlines()
                return b"\n".join([*lines, changed_json(last)])
            return changed_json(content)
        return damaged(content, random, SCRAPS)

    def changed_json(content):
        return json.dumps(with_odd_part(json.loads(content), random)).encode()

    documents = ["summary.json", "replay/manifest.json", "replay/inputs.jsonl", CHECKPOINT]
    path = folder / (name := random.choice([*SHEETS, *documents, *documents]))
    if name == CHECKPOINT and random.random() < 0.6:
        rewrite(path, random.choice(["checkpoint.json", "state.json"]), changed)
    else:
        path.write_bytes(changed(path.read_bytes()))
    return name


def try_damaged(whole, folder, random):
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(whole, folder, ignore=shutil.ignore_patterns("report.html"))
    use = random.choice(["replay", "branch", "resume"])
    if use == "resume":
        break_off(folder)
    name = damage(folder, random)
    with suppress(orchestrator.InputError):
        if use == "resume":
            orchestrator.resume(folder)
            if name in (*SHEETS, CHECKPOINT):
                assert outcome(folder) == outcome(whole)
            return
        replay = orchestrator.replay(folder, branch_at=9 if use == "branch" else None)
        assert replay.matches or name != CHECKPOINT
        if replay.matches and name == "results.csv":
            assert replay.recorded.equals(orchestrator.replay(whole).recorded)


def make_whole(top):
    """It has events, checkpoints and inputs from outside."""
    (top / "plant.toml").write_text(scenario(STORES))
    orchestrator.run(top / "plant.toml", top / "first", checkpoint_every=4)
    orchestrator.replay(top / "first", top / "whole", {"a.u": "-0.1 kg/s"}, branch_at=5)
    return top / "whole"


def test_damaged_folders(tmp_path):
    whole, random = make_whole(tmp_path), Random(1)
    with capped(60):
        for _ in range(25):
            try_damaged(whole, tmp_path / "damaged", random)
