"""Comparing a fused run with the co-simulated one."""

from collections import Counter

import numpy as np
import pytest

import orchestrator
from orchestrator.scenario import load_scenario


def both_ways(scenario, set=None):
    return [orchestrator.run(scenario, set=set, fused=fused) for fused in (False, True)]


def paired_events(stepped, fused):
    """The fused run's events, each at the place of its like in the co-simulated run."""
    theirs, ours = (Counter(run.events["name"]) for run in (stepped, fused))
    unlike = {name: (theirs[name], ours[name]) for name in (theirs - ours) + (ours - theirs)}
    assert not unlike, f"co-simulated and fused, these events come so often: {unlike}"
    theirs, ours = (run.events.sort_values("name", kind="stable") for run in (stepped, fused))
    return ours.assign(place=ours.index).set_axis(theirs.index).sort_index()


def swaps(stepped, paired):
    """How far apart each two neighbouring events lie that come in the other order when fused."""
    return np.diff(stepped.events["time"].to_numpy(float))[np.diff(paired["place"]) < 0]


def assert_same_events(stepped, fused, within):
    """Events that lie closer than `within`, but not at one instant, may change places."""
    theirs, ours = stepped.events, paired_events(stepped, fused)
    assert list(ours["time"]) == pytest.approx(list(theirs["time"]), abs=within)
    for mine, other in zip(ours["changes"].fillna(""), theirs["changes"].fillna(""), strict=True):
        assert _changes(mine) == pytest.approx(_changes(other), rel=1e-3, abs=1e-6)
    assert all(0 < gap < within for gap in swaps(stepped, ours))


def _changes(text):
    return {
        name: float(value) for name, _, value in (x.rpartition("=") for x in text.split("; ") if x)
    }


def differences(scenario, stepped, fused):
    """Each signal's, at each row, as a share of its nominal value or, if that is more, its size.

    A row that lies between an event's time in one run and its time in the other is left out.
    """
    loaded = load_scenario(scenario, {})
    theirs, ours = (run.results.set_index("time").astype(float) for run in (stepped, fused))
    assert list(ours) == list(theirs), "the runs have different columns"
    assert list(ours.index) == list(theirs.index), "the runs have different rows"
    times = np.array([stepped.events["time"], paired_events(stepped, fused)["time"]], float)
    rows = theirs.index.to_numpy()[:, None]
    moved = times[0] != times[1]
    is_between = moved & (times.min(axis=0) <= rows) & (rows <= times.max(axis=0))
    nominals = [loaded.scope.own_slot(one).variable.nominal or 1 for one in loaded.recorded]
    return ((theirs - ours).abs() / np.maximum(nominals, theirs.abs().max()))[~is_between.any(1)]


def largest_difference(scenario, stepped, fused):
    return differences(scenario, stepped, fused).to_numpy().max()
