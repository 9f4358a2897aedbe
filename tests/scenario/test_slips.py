"""Mistakes that make a valid plant, though not the one that was meant."""

import pytest
from scenario.bench import problems, scenario, unit

import orchestrator


def model(name, kind, settings="", mark=""):
    return f'[units.{name}]\nmodel = "{kind}"\nset = {{ {settings} }} {mark}\n'


VESSEL = model("vessel", "EquilibriumAccumulator")
PID = 'setpoint = "8 bar", span = "2 bar"'
MEASURED = '[connections]\npid.measurement = "vessel.p"\n'
SENSED = VESSEL + model("sensor", "Sensor") + '[connections]\nsensor.u = "vessel.T"\n'
HERE = "# here"


@pytest.fixture
def warnings(write):
    def of(body, **changes):
        return "\n".join(orchestrator.check(write("plant.toml", scenario(body)), changes))

    return of


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (
            VESSEL + model("pid", "PID", 'setpoint = "121 °C", span = 1e5', HERE) + MEASURED,
            "'pid.setpoint' carries a pressure, like 'vessel.p', but this is a temperature",
        ),
        (
            model("pid", "PID", PID + ', y_max = "2 kW"')
            + VESSEL
            + MEASURED
            + 'vessel.m_flow_draw = "pid.y" # here',
            "'vessel.m_flow_draw' is a mass flow, but 'pid.y' carries a power, like 'pid.y_max'",
        ),
        (
            model("pid", "PID", 'setpoint = "8 bar"', HERE)
            + SENSED
            + 'pid.measurement = "sensor.y"',
            "'pid.setpoint' carries a temperature, like 'vessel.T'",
        ),
        (
            model("ramp", "Ramp", 'height = "1 kg/s"', HERE)
            + model("pid", "OnOff", 'band = "1 bar"')
            + VESSEL
            + MEASURED
            + 'pid.setpoint = "ramp.y"',
            "'ramp.height' carries a pressure",
        ),
        (SENSED + 'vessel.m_flow_draw = "sensor.y" # here', "'sensor.y' carries a temperature"),
        (SENSED + '[[checks]]\nalways = "sensor.y < 9 bar" # here', "a temperature and a pressure"),
        (
            VESSEL
            + model("pid", "PID", PID)
            + MEASURED
            + '[[rules]]\nwhen = true\nset.pid.setpoint = "vessel.T" # here',
            "'pid.setpoint' carries a pressure",
        ),
    ],
    ids=["setpoint", "output", "two blocks", "ramp", "sensor", "condition", "rule"],
)
def test_a_clash_shows_through_control_blocks(write, body, message):
    assert message in problems(write, body)


@pytest.mark.parametrize(
    "body",
    [
        SENSED + 'vessel.m_flow_draw = { from = "sensor.y", factor = 1e-3 }',
        SENSED + 'vessel.m_flow_draw = { from = "sensor.y", convert = false }',
        SENSED + '[[checks]]\nalways = "sensor.y < 200 °C and sensor.y - 2 K > 300"',
        VESSEL
        + unit("a")
        + model("pulse", "Pulse")
        + '[connections]\nvessel.m_flow_draw = "pulse.y"\na.heating = "pulse.y"',
        VESSEL + model("pid", "PID", "setpoint = 8e5, gain = 1e-5") + MEASURED,
        model("pid", "PID", PID) + '[[rules]]\nwhen = true\nset.pid.measurement = "7 bar"',
        model("pid", "PID", PID) + '[export]\ninputs = ["pid.measurement"]',
        VESSEL + '[[checks]]\nalways = "vessel.p / 1e5 < 9 and 0 < vessel.p < 9e5"',
        VESSEL + '[[checks]]\nalways = "vessel.p > 8 Pa and vessel.T - 5 > 300"',
    ],
)
def test_what_is_meant_passes_in_silence(warnings, body):
    assert warnings(body) == ""


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("vessel.p >= 8", "'vessel.p' is taken as 8 Pa. Write its unit, as in 8 bar."),
        ("limit < vessel.p", "as 9 Pa"),
        ("vessel.T < 121", "as 121 K. Write its unit, as in 121 °C."),
        ("sensor.y < 121", "'sensor.y' is taken as 121 K"),
        ("abs(vessel.p - 8 bar) < 0.02", "as 0.02 Pa"),
        ("vessel.p > 8 bar hysteresis 0.2", "as 0.2 Pa"),
        ("max(vessel.p, 3) > 8 bar", "as 3 Pa"),
    ],
)
def test_a_bare_threshold_that_looks_like_bar_or_celsius(warnings, condition, message):
    body = f'[parameters]\nlimit = 9\n{SENSED}[[rules]]\nwhen = "{condition}"'
    assert message in warnings(body)


@pytest.mark.parametrize(
    ("settings", "links", "message"),
    [
        (PID, "", "'pid.measurement' is neither connected nor set"),
        ('span = "1 bar"', MEASURED, "'pid.setpoint' is neither connected nor set"),
        ('setpoint = 8, span = "1 bar"', MEASURED, "'pid.setpoint' is taken as 8 Pa"),
        ('setpoint = "8 bar", span = 2', MEASURED, "'pid.span' is taken as 2 Pa"),
        ('setpoint = "8 bar"', MEASURED, "'pid.span' is not set, so it is only 1 Pa"),
    ],
)
def test_a_half_set_controller(warnings, settings, links, message):
    assert message in warnings(VESSEL + model("pid", "PID", settings) + links)


def test_kv_beside_cv(warnings):
    ends = '[connections]\nvalve.inlet = "vessel.outlet"\nvalve.outlet = "vessel.inlet"'
    body = VESSEL + model("valve", "ControlValve", "Cv = 30") + ends
    assert "'valve.Kv' counts for nothing" in warnings(body, **{"valve.Kv": 10})
    assert warnings(body) == warnings(body, **{"valve.Kv": 10, "valve.Cv": 0}) == ""


def test_check_knows_the_refrigerants(write):
    chiller = model("chiller", "ClosedCycleChiller", 'refrigerant = "Amonia"', HERE)
    assert "Did you mean 'Ammonia'?" in problems(write, chiller)
