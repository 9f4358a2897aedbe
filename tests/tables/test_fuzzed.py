"""Whatever a file holds, it is read as sound signals or refused as bad input."""

from random import Random

import numpy as np
import pytest
from support.fuzzing import capped, damaged
from tables.test_forms import FORMS

import orchestrator
from orchestrator.tables import delimited, log

SCRAPS = [
    *(x.encode() for x in "\n\t ,;|\"'#:.-/()[]%°0eT"),
    *(x.encode() for x in ("time", "Hour", "ms", "tag", "value", "quality", "unit", "Bad", "PM")),
    *(b"1e308", b"-1e308", b"9" * 30, b"99:99", b"9999-12-31", b"2026-10-25 02:30", b"+14:00"),
]


def read_or_refuse(read, content, **options):
    try:
        frame = read(content, **options)
    except orchestrator.InputError as error:
        assert "log.csv" in str(error)
        return
    times = frame.iloc[:, 0]
    assert np.isfinite(times).all() and times.is_monotonic_increasing
    assert not np.isinf(frame.to_numpy()).any()


def damaged_log(random):
    options = [{}, {}, {"bad_samples": "bridge", "sort": True}, {"timezone": "Europe/Berlin"}]
    return damaged(random.choice([*FORMS.values()]).encode(), random, SCRAPS), random.choice(
        options
    )


@pytest.mark.parametrize("piece", [delimited.PIECE, 25])
def test_damaged_logs(read, monkeypatch, piece):
    monkeypatch.setattr(delimited, "PIECE", piece)
    random = Random(piece)
    with capped():
        for content, options in (damaged_log(random) for _ in range(60)):
            read_or_refuse(read, content, **options)


@pytest.mark.parametrize("scrap", [" ", "1", '"', "#", ";", "a(", "1:", "a_", "\n"])
def test_a_long_run_of_one_sign_costs_little(read, scrap):
    run = scrap * 30_000
    with capped():
        for text in (f"time,x{run}\n0,1", f"time,x\n0,1\n1,{run}x", f"time x\n0 {run}x"):
            read_or_refuse(read, text)


def test_the_limits_are_named(refusal, tmp_path):
    tags = "".join(f"0,x{number},1\n" for number in range(log.MOST_SIGNALS + 1))
    assert "limit of 20,000 signals" in refusal(f"time,tag,value\n{tags}")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(10**9 + 1)
    with pytest.raises(orchestrator.InputError, match="limit of 1000 MB"):
        orchestrator.read_table(tmp_path / "huge.csv")
