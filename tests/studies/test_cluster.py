"""A sweep on a real Dask cluster, on loopback."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from distributed import Client

from orchestrator import InputError, SimulationError
from orchestrator.studies import cluster, sweep, sweeping
from orchestrator.studies.parcel import Parcel

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
LOG = "time,feed [kg/s]\n0,0\n4,1\n"
FED = """
[tables.log]
file = "log.csv"
[connections]
"store.feed" = "log.feed"
"""


def test_losing_a_worker_changes_nothing_in_the_table(
    plant, write, tmp_path, monkeypatch, no_plots
):
    scenario, log = plant(FED), write("log.csv", LOG)
    scenario.write_text(scenario.read_text().replace("set = { store.feed = 0 }", ""))
    asked = (scenario, {"store.leak": "0..1"}, ["final(store.m)", "time(half gone)"])
    sweep(*asked, tmp_path / "serial", samples=60, jobs=1)

    with ExitStack() as stack:

        def start(name, *arguments):
            (home := tmp_path / name).mkdir()
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *map(str, arguments), *LOCAL],
                cwd=home,
                env=os.environ | {"STEAMCOSIM_CACHE": str(home / "cache")},
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        card = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "scheduler", "--port", 0, "--scheduler-file", card)
        options = ("--scheduler-file", card, "--nthreads", 1, "--no-nanny")
        workers = [start(name, "worker", *options) for name in ("one", "two")]
        client = stack.enter_context(Client(scheduler_file=str(card), timeout=60))
        client.wait_for_workers(2, timeout=60)
        address = json.loads(card.read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")

        add, seen = sweeping._Sweep.add, []

        def add_and_disturb(self, index, outcome):
            add(self, index, outcome)
            seen.append(index)
            if len(seen) == 1:
                log.unlink()  # the workers have a copy
            if len(seen) == 3:
                workers[0].kill()

        monkeypatch.setattr(sweeping._Sweep, "add", add_and_disturb)
        study = sweep(*asked, tmp_path / "dask", samples=60, scheduler=address)
        assert study.summary["counts"] == {"finished": 60}
        assert workers[0].poll() is not None and len(client.nthreads()) == 1

        client.close()
        write("log.csv", LOG)
        monkeypatch.setattr(sweeping._Sweep, "add", lambda *case: (add(*case), scheduler.kill()))
        with pytest.raises(SimulationError, match="was lost"):
            sweep(*asked, tmp_path / "lost", samples=60, scheduler=address)
        assert json.loads((tmp_path / "lost/summary.json").read_text())["status"] == "interrupted"

    tables = [(tmp_path / name / "cases.csv").read_text() for name in ("serial", "dask")]
    assert tables[0] == tables[1]
    for name in ("one", "two"):
        cache = tmp_path / name / "cache"
        assert len(list(cache.glob("parcels/*/*/*.fmu"))) == 1
        assert not (cache / "fmus").exists() and not (cache / "models").exists()


def test_a_late_worker_of_another_release_says_so():
    depot = cluster._Depot(Parcel(None, {}, "0.0.1", ""), None)
    depot.setup(SimpleNamespace(address="tcp://127.0.0.1:1"))
    with pytest.raises(InputError, match=r"worker at tcp.*Install 0\.0\.1 there"):
        depot.run([(0, {})])
