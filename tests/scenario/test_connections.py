"""Signals, ports and mapped names."""

import shutil

import pytest
from scenario.bench import BENCH, last, problems, run, scenario, unit

import orchestrator
from fmu_units import build_fmu

SIGNALS = unit("a", more='set = { p_start = "7 barg", T_start = "95 °C" }') + unit("g", "Gauge")
BOILERS = "".join(
    f'[units.{name}]\nmodel = "IdealBoiler"\nset = {{ m_flow_nominal = {flow}, opening = 1 }}\n'
    for name, flow in (("one", 0.1), ("two", 0.2))
)
MAP = """
[units.v.map]
inlet.p = "PG"
inlet.h = "HV"
inlet.m_flow = "-DRAW"
"inlet.H_flow" = { variable = "DUTY", unit = "kW" }
balance = { mass = "M", energy = "U" }
"""


@pytest.fixture
def vendor(tmp_path):
    shutil.copy(build_fmu(BENCH, class_name="Bench.Vendor"), tmp_path / "Vendor.fmu")
    return '[units.v]\nfmu = "Vendor.fmu"\n'


def test_units_are_converted_with_their_offsets(write):
    links = '[connections]\ng.p_in = "a.p"\ng.T_in = "a.T"\nh.any_in = "g.T"'
    end = last(run(write, SIGNALS + unit("h", "Gauge") + links))
    assert (end["g.p"], end["g.T"], end["h.any"]) == pytest.approx((8.01325, 95, 368.15))


def test_factor_and_offset_follow_the_conversion(write):
    links = '[connections]\ng.T_in = { from = "a.T", factor = 2, offset = "9 °F" }'
    assert last(run(write, SIGNALS + links))["g.T"] == pytest.approx(195)


def test_arrays_join_element_by_element(write):
    plant = unit("r", "Row", "set.lengths = [10, 20]") + unit("s", "Row")
    end = last(run(write, plant + '[connections]\ns.u = "r.y"'))
    assert (end["s.y[1]"], end["s.y[2]"]) == (11, 21)


@pytest.mark.parametrize("link", ['bin.inlet = "feeder.outlet"', 'feeder.outlet = "bin.inlet"'])
def test_a_stream_delivers_its_total_whatever_the_step(write, link):
    plant = unit("feeder", "Feeder") + unit("bin", "Bin") + f"[connections]\n{link}"
    assert last(run(write, plant, 'step = "1 s"'))["bin.mass"] == pytest.approx(50, rel=1e-6)


def test_mapped_ports_add_their_flows_and_close_the_balances(write, vendor):
    links = '[connections]\nv.inlet = ["one.outlet", "two.outlet"]\n'
    check = '[[checks]]\nat_end = "v.balance.mass > 2.99 kg and v.inlet.m_flow > 1 t/h"\n'
    check += '[[checks]]\nalways = "1.4 < v.PG - 0.5 < 1.6"'
    result = run(write, BOILERS + vendor + MAP + links + check)
    assert last(result)["v.M"] == pytest.approx(0.003)
    assert result.summary["units"]["v.M"] == "t"
    assert result.passed
    for balance in result.summary["balances"].values():
        assert balance["throughput"] > 1
        assert balance["relative_defect"] < 1e-6
        assert not balance["unaudited"]


def test_a_whole_port_can_be_renamed(write):
    plant = unit("feeder", "Feeder", 'map.chute = "outlet"') + unit("bin", "Bin")
    result = run(write, plant + '[connections]\nbin.inlet = "feeder.chute"')
    assert last(result)["bin.mass"] == pytest.approx(50, rel=1e-6)


def test_nothing_is_converted_for_a_foreign_variable_with_no_unit(write, vendor):
    text = problems(write, vendor + 'set.KNOB = "8 bar" # here')
    assert "declares no unit" in text
    plant = vendor + unit("g", "Gauge", "set.p_in = 8") + '[connections]\nv.KNOB = "g.p"\n'
    result = run(write, plant)
    assert last(result)["v.SHOWN"] == 8
    assert "passes unchanged" in result.summary["warnings"][0]
    declared = run(write, plant + '[units.v.map]\nKNOB.unit = "kPa"')
    assert last(declared)["v.SHOWN"] == pytest.approx(800)
    assert not declared.summary["warnings"]


def test_faults_in_a_map(write, vendor):
    mapping = """[units.v.map]
        p = "PGG" # here
        q = { variable = "DUTY", unit = "kVV" } # here
    """
    assert "Did you mean 'PG'?" in problems(write, vendor + mapping)


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ('g.p_in = "a.T" # here', "is a pressure (bar), but 'a.T' is a temperature (K)"),
        ('g.p_in = ["a.p", "b.p"] # here', "two sources"),
        ('g.p_in = "a.p"\n"g.p_in" = "b.p" # here', "two sources"),
        ('"g.p_in" = "a.p"\n"g.p_in" = "b.p" # here', "a signal one source"),
        ('a.p = "g.p_in" # here', 'write "g.p_in" = "a.p"'),
        ('a.gain = "b.wave" # here', "is a parameter"),
        ('a.enabled = "b.wave" # here', "of type boolean"),
        ("g.p_in = 3 # here", "constant goes in"),
        ('g.p_in = { from = "a.p", facter = 2 } # here', "Did you mean 'factor'?"),
        ('g.pin = "a.p" # here', "Did you mean 'p_in'?"),
        ('g.p_in = "aa.p" # here', "Did you mean 'a'?"),
        ('bin.inlet = "a.x" # here', "is a port and"),
        ('bin.inlt = "feeder.outlet" # here', "Did you mean 'inlet'?"),
        ('bin.inlet = "other.inlet" # here', "joins a stream outlet"),
        ('feeder.outlet = ["bin.inlet", "other.inlet"] # here', "already goes to 'bin.inlet'"),
    ],
)
def test_faults_in_connections(write, links, message):
    plant = (
        SIGNALS + unit("b") + unit("feeder", "Feeder") + unit("bin", "Bin") + unit("other", "Bin")
    )
    assert message in problems(write, f"{plant}[connections]\n{links}")


def test_a_connected_input_cannot_be_set(write):
    plant = unit("a") + unit("g", "Gauge", "set.p_in = 1 # here")
    assert "cannot be set too" in problems(write, plant + '[connections]\ng.p_in = "a.p"')


VESSELS = "".join(f'[units.{name}]\nmodel = "EquilibriumAccumulator"\n' for name in "uw")


def test_ports_of_one_role_name_what_goes_between(write):
    links = '[connections]\nu.inlet = "w.outlet" # here\none.outlet = "two.outlet" # here'
    text = problems(write, BOILERS + VESSELS + links)
    assert "a valve or a Pipe" in text
    assert "a Header" in text


def test_a_flow_port_joins_one_vessel(write):
    links = '[connections]\nu.inlet = ["one.outlet", "two.outlet"]\nw.inlet = "one.outlet" # here'
    assert "joins one port only" in problems(write, BOILERS + VESSELS + links)


def test_a_loose_flow_port_needs_its_state(write):
    boiler = '[units.b]\nmodel = "IdealBoiler" # here\nset.outlet.p = "2 bar"\n'
    assert "give outlet.h in `set`" in problems(write, boiler)
    assert run(write, boiler + 'set.outlet.h = "2700 kJ/kg"').passed


def test_a_bare_number_for_a_mapped_name_draws_a_warning(write, vendor):
    def warnings(value):
        text = f'format = 1\n[run]\nstop = 1\n{vendor}set = {{ "inlet.H_flow" = {value} }}\n{MAP}'
        return orchestrator.check(write("swapped.toml", text))

    assert "is taken in kW" in warnings(5)[0]
    assert warnings('"5 kW"') == warnings(0) == []


def test_so_does_one_in_a_condition(write, vendor):
    def warnings(condition):
        text = scenario(f'{vendor}{MAP}\n[[checks]]\nalways = "{condition}"')
        return orchestrator.check(write("swapped.toml", text))

    assert "is taken in barg" in warnings("v.inlet.p < 4e5")[0]
    assert warnings("v.inlet.p < 4 bar") == warnings("v.PG < 3") == []
