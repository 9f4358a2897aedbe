"""Small plants whose answers are known in closed form, and ways to tamper with their runs."""

import json
import zipfile

from scenario.bench import unit

# a.x = t until it is 4, and b.x is the integral of a.wave = sin(t), tripled from 6 s to 8 s.
STORES = (
    unit("a", more="set.u = 1")
    + unit("g", "Gauge")
    + unit("b")
    + """
[connections]
"g.any_in" = "a.wave"
"b.u" = "g.any"
[[rules]]
name = "full"
when = "a.x >= 4.5 kg"
set = { a.u = 0, b.count = 7 }
[[faults]]
name = "surge"
when = "time >= 6 s"
duration = "2 s"
gain = { b.u = 3 }
[[checks]]
name = "a is not too full"
always = "a.x < 5 kg"
"""
)
COUNTER = """
from collections import deque
from fmu_units import Input, Output, Parameter, PythonUnit

class Counter(PythonUnit):
    gain: float = Parameter(1.0)
    p: float = Input(0.0, "bar")
    total: float = Output(0.0)

    def start(self, time):
        self.seen = deque()

    def step(self, time, dt):
        self.seen.append(self.p)
        self.total = self.gain * sum(self.seen)
"""
# The counter adds up a.p = 1 + t bar at each second.
COUNTED = unit("a", more="set.u = 1") + (
    '[units.c]\npython = "counter.py"\nperiod = 1\n[connections]\n"c.p" = "a.p"\n'
)


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


def rewrite(path, name, change):
    with zipfile.ZipFile(path) as archive:
        entries = {entry: archive.read(entry) for entry in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for entry, content in (entries | {name: change(entries[name])}).items():
            archive.writestr(entry, content)


def edit_summary(folder, change):
    summary = json.loads((folder / "summary.json").read_text())
    change(summary)
    (folder / "summary.json").write_text(json.dumps(summary))


def break_off(folder):
    """Leave the folder as a kill near the end would, in the middle of a row."""
    edit_summary(folder, lambda summary: summary.update(status="running"))
    (folder / "results.csv").write_bytes((folder / "results.csv").read_bytes()[:-5])


def outcome(folder):
    """All of a run folder's results that must not depend on how the run got there."""
    summary = json.loads((folder / "summary.json").read_text())
    for key in ("wall_time", "resumed"):
        del summary[key]
    return summary, *((folder / name).read_bytes() for name in ("results.csv", "events.csv"))
