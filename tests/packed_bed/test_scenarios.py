"""The packed bed's scenarios, its published cases and its messages."""

import pytest
from physics.plants import BAR, assert_closed
from pytest import approx

import orchestrator
from orchestrator.validation.readings import Readings

NOT_REPRODUCED = {
    *("conductivity", "water-3mm", "t97-upper", "delay-18cm"),
    *("t97-2mm-11cm", "t97-3mm-11cm", "t97-2mm-2cm", "t97-3mm-2cm", "t97-5mm-2cm"),
    *("t90-3mm-2cm", "t90-5mm-2cm"),
}


def test_every_row_with_a_tolerance_holds():
    rows = orchestrator.validate(["packed_bed"]).set_index("id")
    assert rows.loc[rows["verdict"] != "holds", "verdict"].to_dict() == {
        f"bed-{name}": "not reproduced" for name in NOT_REPRODUCED
    }
    assert rows["ours"].notna().all()


def test_a_shallow_bed_takes_at_least_the_sources_bound():
    run = Readings("packed-bed", {"bed.depth": "2 cm", "bed.fringe_thickness": "19 mm"})
    assert run.time_to_reach("bed.T_fringe", 290.15 + 0.9 * 104) >= 200


@pytest.mark.parametrize("interval", ["0.5 s", "10 min"])
def test_the_steam_used_is_that_of_an_independent_solution(interval):
    result = orchestrator.run("packed-bed", set={"run.output_interval": interval})
    assert result.summary["warnings"] == []
    assert result.results["bed.m_steam"].iloc[-1] == approx(0.0916, abs=1e-4)
    assert_closed(result.results)


def test_a_probe_above_the_bed_is_warned_of():
    result = orchestrator.run("packed-bed", set={"bed.depth": "11 cm", "run.stop": 1})
    (warning,) = result.summary["warnings"]
    assert "A probe at 0.18 m lies above the bed" in warning


def test_the_accumulator_covers_the_peak_and_the_blow_down_boils_water_off():
    result = orchestrator.run("packed-bed-accumulator")
    rows = result.results
    assert result.passed
    assert_closed(rows)
    assert rows["bed.m_flow_steam"].max() > 15 * rows["boiler.m_flow"].max()
    assert rows["chamber.p"].iloc[-1] == approx(1.01325 * BAR, rel=1e-3)
    assert rows["bed.m_steam"].iloc[-1] < 0.9 * rows["bed.m_steam"].max()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"bed.depth": "15 mm"}, "no deeper than its fringe of 20 mm"),
        ({"steam.quality": 0}, "fed with water"),
    ],
)
def test_an_impossible_bed_is_refused(settings, message):
    with pytest.raises(orchestrator.RunError, match=message):
        orchestrator.run("packed-bed", set=settings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"bed.particle_diameter": "8 mm"}, "2 to 5 mm only"),
        ({"bed.particle_diameter": "5 mm"}, "fringe_thickness is far from the 3.7"),
        ({"bed.k_particle": 0.5}, "fitted for glass"),
    ],
)
def test_a_bed_beyond_the_data_warns(settings, message):
    warnings = orchestrator.run("packed-bed", set=settings | {"run.stop": 1}).summary["warnings"]
    assert message in str(warnings)
