"""The shipped sugar scenarios: the published values, an independent balance, and stops."""

import numpy as np
import pytest
from physics.plants import BAR, if97, run_scenario
from pytest import approx
from scipy.optimize import fsolve
from sugar.juice import ZERO, boiling_rise, enthalpy

import orchestrator


def run_with(scenario, changes, **more):
    """A shipped scenario with settings at given minutes, which must close its balances."""
    rules = [{"when": f"time >= {minute} min", "set": values} for minute, values in changes.items()]
    result = run_scenario({"format": 1, "extends": scenario, "rules": rules, **more})
    for balance in result.summary["balances"].values():
        assert balance["relative_defect"] < 1e-6 and not balance["unaudited"]
    for losses in result.summary["accounts"]["exergy_destroyed"]["by_unit"].values():
        assert min(losses.values()) > -1e3
    return result


def test_the_published_values_hold():
    table = orchestrator.validate(["sugar"]).set_index("id")
    others = dict.fromkeys(["SUG-045", "SUG-046", "SUG-047", "SUG-104"], "not reproduced")
    assert dict(table.verdict[table.verdict != "holds"]) == others


def test_the_steam_station_stops_and_starts():
    demands = ("turbine.power_demand", "compressor.m_flow_demand", "let_down.m_flow_demand")
    restart = dict(zip(demands, ("14.9 MW", "123 kg/t * beet", "23 kg/t * beet"), strict=True))
    changes = {
        90: dict.fromkeys(demands, 0),
        210: restart | {"boiler.p": "2.703 bar", "boiler.T_feedwater": "100 °C"},
        330: {"boiler.p": "32 bar"},
    }
    result = run_with("sugar-steam-station", changes, run={"stop": "7 h"})
    steam = result.results["boiler.m_flow"]
    assert result.passed
    assert list(steam[2:]) == approx([0, 0, 0, 0, steam[0], steam[0]], rel=1e-4, abs=1e-3)


def steady_evaporator(feed, solids_feed, solids_product, p_last):
    """The steam's pressure and each effect's temperature and solids, from the steady balances."""
    surfaces, bleeds = [37e6, 20e6, 23e6, 12e6, 10e6], [29.51, 2.14, 5.83, 11.97, 6.43]

    def defects(unknowns):
        p_heating, Ts, bs = unknowns[0] * BAR, unknowns[1:6], unknowns[6:]
        h_heating = if97("H", P=p_heating, Q=1)
        juice, H_juice = feed, feed * enthalpy(ZERO + 126.6, solids_feed)
        spare = water = H_water = 0
        found = []
        for index, (T, b) in enumerate(zip(Ts, bs, strict=True)):
            heat = surfaces[index] * (if97("T", P=p_heating, Q=0) - T)
            h_condensate = if97("H", P=p_heating, Q=0)
            p = if97("P", T=T - boiling_rise(b), Q=0)
            h_vapour, flash = if97("H", P=p, T=T), 0
            h_boiling, h_dew = (if97("H", P=p, Q=quality) for quality in (0, 1))
            if index:
                found.append(spare - heat / (h_heating - h_condensate))
                water, H_water = water + spare, H_water + spare * h_condensate
                flash = (H_water - water * h_boiling) / (h_dew - h_boiling)
                water, H_water = water - flash, H_water - flash * h_dew
            left = feed * solids_feed / b
            vapour = juice + flash - left
            leaving = left * enthalpy(T, b) + vapour * h_vapour
            found.append((H_juice + heat + flash * h_dew - leaving) / 2e6)
            juice, H_juice, spare = left, left * enthalpy(T, b), vapour - bleeds[index]
            p_heating, h_heating = p, h_vapour
        return [*found, 100 * (bs[-1] - solids_product), (p_heating - p_last) / 1e3]

    guess = [2.9, 401, 396, 391, 383, 375, 0.19, 0.24, 0.32, 0.46, 0.7]
    return fsolve(defects, guess)


def test_the_evaporator_rides_out_its_disturbance_and_a_stop():
    stop = {"feed.m_flow": 0, "effect1.opening": 0, "brix_control.manual": True}
    start = {"feed.m_flow": "300 kg/s", "effect1.opening": 1}
    changes = {120: stop, 150: start, 180: {"brix_control.manual": False}}
    run = {"stop": "5 h", "output_interval": "5 min", "tolerance": 1e-3}
    rows = run_with("five-effect-evaporator", changes, run=run).results.set_index("time")
    brix = 100 * rows["effect5.solids"]
    assert 66 < brix.loc[:7200].min() < 69 and brix[7200] == approx(70, abs=0.1)
    assert (
        rows.loc[9000, "effect1.m_flow_steam"]
        == rows.loc[9000, "effect5.m_flow"]
        == approx(0, abs=1e-3)
    )
    assert rows.loc[9000, "effect1.p"] < 0.2 * BAR

    last = rows.iloc[-1]
    expected = steady_evaporator(300, 0.14, 0.7, last["effect5.p"])
    assert last["brix_control.y"] / BAR == approx(expected[0], rel=2e-3)
    ours = np.array([last[f"effect{n}.{name}"] for name in ("T", "solids") for n in range(1, 6)])
    assert ours[:5] == approx(expected[1:6], abs=0.05)
    assert ours[5:] == approx(expected[6:], abs=1e-3)


def test_the_factory_passes_its_own_checks():
    result = orchestrator.run("sugar-factory", set={"run.output_interval": "30 min"})
    assert [check["passed"] for check in result.summary["checks"]] == [True, True]
    assert result.summary["warnings"] == []


@pytest.fixture(scope="module")
def factory():
    feeds = {"beet.m_flow": "beet_flow", "fresh_water.m_flow": "0.44 * beet_flow"}
    feeds["lime.m_flow"] = "0.085 * beet_flow"
    machines = {"turbine.power_demand": "14.9 MW", "compressor.m_flow_demand": "28.5 kg/s"}
    changes = {
        10: dict.fromkeys(feeds | machines, 0),
        50: {"let_down.p_set": "0.1 bar"},
        60: feeds | {"let_down.p_set": "2.95 bar"},
        100: machines,
    }
    run = {"stop": "130 min", "output_interval": "10 min"}
    return run_with("sugar-factory", changes, run=run, remove=["checks"]).results.set_index("time")


def test_the_factory_stops_and_starts(factory):
    steam = factory["boiler.m_flow"]
    assert steam[3600] == approx(0, abs=1e-3) and steam.iloc[-1] > 0.8 * steam[600]
    assert factory["turbine.power"].iloc[-1] == approx(14.9e6, rel=1e-4)


def test_the_factory_keeps_its_solids(factory):
    def held(row):
        vessels = [f"effect{n}" for n in range(1, 6)] + ["white_pan", "raw_pan", "syrup_tank"]
        return sum(row[f"{unit}.mass"] * row[f"{unit}.solids"] for unit in vessels)

    last = factory.iloc[-1]
    entered = ("heater4.outlet", "raw_centrifuge.cake", "white_centrifuge.outlet")
    gained = sum(last[f"{port}.solids_total"] for port in entered)
    gained -= last["white_pan.outlet.solids_total"] + last["raw_pan.outlet.solids_total"]
    assert held(last) - held(factory.iloc[0]) == approx(
        gained, abs=1e-5 * last["heater4.outlet.solids_total"]
    )
