"""Fits, against SciPy on a closed form, synthetic runs and the published values."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats
from support.c_fmus import c_fmu

import orchestrator
from orchestrator import InputError, validate
from orchestrator.studies import estimation, fit

TIMES = np.arange(1, 21) * 0.2
NOISE = np.random.RandomState(0).normal(0, 1, 200)
BOTH = {"store.leak": "0.01..5", "store.m_start": "1..20 kg"}


def decay(time, leak, start):
    return start * np.exp(-leak * time)


DATA = decay(TIMES, 0.3, 6) + 0.05 * NOISE[:20]


@pytest.fixture
def measured(write):
    """The tables that pair signals with these values."""

    def tables(times, signals, name="log"):
        rows = np.column_stack([times, *(values for values, _ in signals.values())])
        lines = [",".join(["time", *(f"c{n}" for n in range(len(signals)))])]
        write(f"{name}.csv", "\n".join(lines + [",".join(f"{x:.9e}" for x in r) for r in rows]))
        text = f'[tables.log]\nfile = "{name}.csv"\n[measurements]\n'
        for n, (signal, (_, sigma)) in enumerate(signals.items()):
            stated = f", uncertainty = {sigma}" if sigma else ""
            text += f'"{signal}" = {{ from = "log.c{n}"{stated} }}\n'
        return text

    return tables


@pytest.mark.parametrize("sigma", [0.05, None])
def test_values_and_intervals_are_those_of_the_closed_form(plant, measured, sigma):
    scenario = plant(measured(TIMES, {"store.m": (DATA, sigma)}))
    study = fit(scenario, BOTH, log=[] if sigma else "store.leak", jobs=1)
    best, covariance = optimize.curve_fit(
        decay, TIMES, DATA, [0.5, 4], np.full(20, 0.05), absolute_sigma=bool(sigma)
    )
    table, errors = study.table, np.sqrt(np.diag(covariance))
    assert table["value"].to_numpy() == approx(best, rel=1e-4)
    assert table["standard_error"].to_numpy() == approx(errors, rel=0.01)
    coverage = stats.norm.ppf(0.975) if sigma else stats.t.ppf(0.975, 18)
    assert (table["high"] - table["low"]).to_numpy() == approx(2 * coverage * errors, rel=0.01)
    assert study.summary["converged"] and not study.summary["warnings"]


def test_minimax_levels_the_relative_errors(plant, measured):
    scenario = plant(measured(TIMES, {"store.m": (DATA, 0.05)}))
    summary = fit(scenario, {"store.m_start": "1..20"}, minimax=True, jobs=1).summary
    ratios = decay(TIMES, 0.5, 1) / DATA
    assert summary["values"]["store.m_start"] == approx(2 / (ratios.max() + ratios.min()), 1e-3)
    assert any("times the stated uncertainties" in text for text in summary["warnings"])


def test_minimax_finds_the_least_largest_error_of_several_parameters():
    """For a linear model that is a linear programme."""
    slopes, ones = NOISE[:150].reshape(25, 6), np.ones((25, 1))
    wanted = slopes.sum(axis=1) + 0.1 * NOISE[150:175]
    bounds = np.block([[slopes, -ones], [-slopes, -ones]]), np.concatenate([wanted, -wanted])
    least = optimize.linprog([0] * 6 + [1], *bounds).fun
    space = estimation.Space([SimpleNamespace(low=0, high=2)] * 6, [False] * 6)

    def errors(points):
        return [slopes @ space.values(point) - wanted for point in points]

    start, _ = estimation.least_squares(errors, space, np.full(6, 1.2))
    best, converged = estimation.minimax(errors, space, start)
    assert converged and abs(errors([best])[0]).max() == approx(least, rel=0.01)


def test_it_warns_of_rows_that_are_too_far_apart(plant, measured):
    scenario = plant(measured(TIMES, {"store.m": (decay(TIMES, 0.5, 4), 0.01)}))
    study = fit(scenario, {"store.m_start": "1..20"}, set={"run.output_interval": 1}, jobs=1)
    assert any("too far apart" in text for text in study.summary["warnings"])


def test_it_warns_of_what_the_data_cannot_tell(plant, measured):
    scenario = plant(measured(TIMES, {"store.m": (DATA, 0.05)}))
    study = fit(scenario, BOTH | {"store.share": "0.1..3", "store.colour": "0..2"}, jobs=1)
    warnings, values = "\n".join(study.summary["warnings"]), study.summary["values"]
    assert "cannot tell 'store.leak' and 'store.share' apart" in warnings
    assert "'store.colour' changes nothing" in warnings and "m_start" not in warnings
    assert values["store.leak"] * values["store.share"] == approx(0.3, rel=0.03)
    assert study.table["low"].isna().tolist() == [True, False, True, True]


def test_three_parameters_can_be_tied_though_no_two_are():
    a, b, c = NOISE[:150].reshape(3, 50)
    found = estimation.spread(np.column_stack([a, b, a + b, c]), NOISE[150:], True)
    assert found.tangled == [[0, 1, 2]] and np.isfinite(found.errors).tolist()[2:] == [False, True]


def test_two_runs_of_a_foreign_fmu_and_their_fitted_scenarios(
    write, measured, steamcosim, tmp_path
):
    head = "format = 1\n[run]\nstop = 0.5\noutput_interval = 0.1\n"
    head += f'[units.tank]\nfmu = "{c_fmu("tank").as_posix()}"\n'
    times, scenarios = np.array([0.1, 0.2, 0.3]), []
    for name, start in (("low", 0.0), ("high", 0.2)):
        tables = measured(times, {"tank.level": (start + 0.25 * times, 0.001)}, name)
        scenarios.append(write(f"{name}.toml", f"{head}set = {{ level = {start} }}\n{tables}"))
    out = tmp_path / "out"
    status, text, _ = steamcosim("fit", *scenarios, "--vary", "tank.inflow=0.1..1", "--out", out)
    assert status == 0 and "95 % interval" in text
    fitted = orchestrator.run(out / "fitted-high.toml").summary
    assert fitted["last_row"]["tank.level"] == approx(0.2 + 0.25 * 0.5, rel=1e-4)
    assert "simulated less measured" in (out / "residuals.svg").read_text()
    with pytest.raises(InputError, match="would replace"):
        fit(out / "fitted-high.toml", {"tank.inflow": "0.1..1"}, out, overwrite=True)


def test_both_diffusivity_parameters_from_a_noisy_deep_bed(write, measured):
    head = 'format = 1\nextends = "deep-bed-dryer"\n[run]\noutput_interval = "2 min"\n'
    head += "[units.dryer.set]\nshells = 3\ntemperature_field = false\nlayers = 4\n"
    truth = {"dryer.d1": 22.153, "dryer.d2": 0.207}
    rows = orchestrator.run(write("true.toml", head), set=truth).results.iloc[1:]
    # The thesis states three standard deviations: 0.015 in moisture, and 2.5 K.
    signals = {"dryer.X_mean": (NOISE[:30], 0.005), "dryer.air_outlet.T": (NOISE[30:60], 0.83)}
    noisy = {name: (rows[name] + sigma * x, sigma) for name, (x, sigma) in signals.items()}
    scenario = write("bed.toml", head + measured(rows["time"], noisy))
    vary, start = {"dryer.d1": "20..25", "dryer.d2": "0.02..1"}, {"dryer.d1": 24, "dryer.d2": 0.5}
    table = fit(scenario, vary, set=start, log="dryer.d2", fused=False, jobs=1).table.set_index(
        "name"
    )
    for name, value in truth.items():
        assert table["low"][name] < value < table["high"][name]
        assert not table["low"][name] < start[name] < table["high"][name]


def test_the_published_values_that_come_from_a_search():
    rows = validate(["identification"])
    assert (rows["verdict"] == "holds").all(), rows[["id", "reference", "ours"]]


def test_bad_input(plant, measured):
    with pytest.raises(InputError, match="nothing to fit to"):
        fit(plant(), BOTH)
    scenario = plant(measured(TIMES, {"store.m": (DATA, 0.05)}))
    for vary, log, message in [
        ({"store.leak": "0..1"}, "store.leak", "above zero"),
        ({"store.leak": "0..1"}, "store.leek", "not varied"),
        ({"store.leak": "-1..1"}, (), "out of range"),
        ({"store.parts": "1..3"}, (), "whole numbers"),
    ]:
        with pytest.raises(InputError, match=message):
            fit(scenario, vary, log=log)
    zeros = plant(measured(TIMES, {"store.m": (0 * DATA, 0.05)}, "zeros"), "zeros.toml")
    with pytest.raises(InputError, match="every reading is zero"):
        fit(zeros, BOTH, minimax=True)
    with pytest.raises(orchestrator.SimulationError, match=r"(?s)start values.*overflows"):
        fit(scenario, {"store.m_start": "150..200"})
