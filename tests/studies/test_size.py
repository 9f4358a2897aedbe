"""Sizing, against closed forms and the steam that an accumulator can give."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from orchestrator import InputError
from orchestrator.studies import handbook, size


def test_an_accumulator_for_500_kg(steamcosim, tmp_path):
    options = ("--vary", "accumulator.volume=0..40 m3", "--no-fuse", "--out", tmp_path)
    status, out, _ = steamcosim("size", "accumulator-sizing", *options)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert status == 0 and summary["format"] == 1
    assert summary["value"] == approx(15.64, rel=0.005)
    # Steam tables: h' is 781.2 kJ/kg at 11 bar and 697.1 at 7, where r is 2065.6; 882.6 kg/m3.
    by_hand = 500 * 2065.6 / (781.2 - 697.1) / (0.9 * 882.6)
    assert summary["handbook"]["volume"] == approx(by_hand, rel=0.003)
    assert "Handbook estimate: 15." in out and f"= {summary['value']:.13g} m3 is the" in out


def test_the_handbook_takes_one_discharge_and_not_the_drift_of_several():
    pressures = np.array([10, 6, 9.5, 9.6, 7, 7.2, 4, 9])
    assert handbook.deepest_fall(pressures) == (3, 6)


def test_the_curve_between_two_values(plant, tmp_path):
    against = {"store.leak": [0.1, 0.3, 2]}
    study = size(plant(), {"store.m_start": "0..10 kg"}, tmp_path / "out", against=against)
    table = pd.read_csv(tmp_path / "out" / "curve.csv")
    assert table["store.leak"].tolist() == [0.1, 0.3, 2] and study.summary["fused"]
    for found, least in zip(table["store.m_start"], (math.exp(0.4), math.exp(1.2)), strict=False):
        assert least * (1 - 1e-5) <= found <= least * 1.0011
    assert math.isnan(table["store.m_start"][2])
    assert "nothing passes" in (tmp_path / "out" / "curve.svg").read_text()


def test_when_nothing_passes_it_says_which_check_fails_and_by_how_much(plant, steamcosim, tmp_path):
    out = tmp_path / "out"
    status, text, _ = steamcosim("size", plant(), "--vary", "store.m_start=1..5 kg", "--out", out)
    summary = json.loads((out / "summary.json").read_text())
    assert status == 1 and summary["value"] is None
    (check,) = summary["nearest_failure"]["checks"]
    assert check["by"] == approx(1 - 5 * math.exp(-2), rel=1e-4)
    assert "'some is left' (store.m >= least) fails by 0.3233 kg at 4 s" in text


def test_a_range_whose_top_fails_too(plant):
    study = size(plant(), {"store.m_start": (1, 200)})  # it overflows from 100
    assert study.summary["value"] == approx(math.exp(2), rel=1.1e-3)


def test_whole_numbers_and_a_range_that_passes_throughout(plant):
    assert size(plant(), {"parts": "1..30"}).summary["value"] == 2
    summary = size(plant(), {"store.m_start": "8..9"}).summary
    assert summary["value"] == 8 and "less may do" in summary["warnings"][0]


@pytest.mark.parametrize(
    ("scenario", "vary", "message"),
    [
        ("accumulator-sizing", {"accumulator.volume": "1,2"}, "is no range"),
        ("accumulator-sizing", {"accumulator.fill_start": "0.5..2"}, "--vary .* out of range"),
        ("accumulator-sizing", {}, "takes one --vary"),
        ("cocoa-debacterisation", {"accumulator.volume": "1..2"}, "no checks"),
    ],
)
def test_bad_input(scenario, vary, message):
    with pytest.raises(InputError, match=message):
        size(scenario, vary)
