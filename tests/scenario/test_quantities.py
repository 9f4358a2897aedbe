"""Quantities and expressions. Expected values are the units' definitions (NIST SP 811)."""

import math

import pytest

from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.slot import Slot
from orchestrator.expressions.tree import value_of
from orchestrator.plan import Signal
from orchestrator.scenario.document import Entry, Findings, Place
from orchestrator.scenario.scope import Scope
from orchestrator.unit import Measure, Variable

PSI = 0.45359237 * 9.80665 / 0.0254**2
PARAMETERS = {
    "p_max": "7 barg",
    "T_set": "121 °C",
    "T_cold": "20 degC",
    "h": "2 m",
    "cycle": "20 min",
    "share": 0.25,
    "twice": "2 * later",
    "later": "3 kg",
}


def convert(text, unit, relative=False):
    findings = Findings()

    def entry(key, value):
        return Entry(key, value, Place("test"), findings)

    scope = Scope()
    scope.define_parameters({key: entry(key, value) for key, value in PARAMETERS.items()}, {})
    assert not findings.problems
    variable = Variable("x", measure=Measure(unit), relative=relative)
    return value_of(Slot("a.x", Signal("a", "x"), variable).convert(scope.read(entry("x", text))))


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        *[(f"7 {x}", "Pa", 801325) for x in ("barg", "bar(g)", "bar (g)", "bar g", "barG")],
        *[(f"8{x}", "Pa", 8e5) for x in (" bar", "bar", " bara", " bar(a)", " Bar", "\xa0bar")],
        ("100 psig", "Pa", 100 * PSI + 101325),
        ("100 psia", "Pa", 100 * PSI),
        ("200 kPag", "Pa", 301325),
        ("50 mbarg", "Pa", 106325),
        ("-0.5 barg", "Pa", 51325),
        ("1 atm", "barg", 0),
        ("10 mmH2O", "Pa", 98.0665),
        *[(f"95 {x}", "K", 368.15) for x in ("°C", "degC", "ºC", "℃", "° C", "deg C", "celsius")],
        ("−5 °C", "K", 268.15),
        ("212 °F", "degC", 100),
        ("300 K", "degC", 26.85),
        ("5 t/h", "kg/s", 5000 / 3600),
        ("5 t / hr", "kg/s", 5000 / 3600),
        ("1000 lb/h", "kg/s", 453.59237 / 3600),
        *[(f"4 {x}", "m3", 4) for x in ("m3", "m³", "m^3", "m**3", "m.m.m")],
        ("500 L", "m3", 0.5),
        ("8 h", "s", 28800),
        ("2 hours", "min", 120),
        ("5 µm", "m", 5e-6),
        *[
            (f"4.2 kJ/{x}", "J/(kg.K)", 4200)
            for x in ("(kg.K)", "(kg K)", "kg/K", "kg.K", "kgK", "(kg·°C)", "(kg*K)", "kg K")
        ],
        ("4.2 kJ.kg-1.K-1", "J/(kg.K)", 4200),
        ("4.2 kJ kg⁻¹ K⁻¹", "J/(kg.K)", 4200),
        ("10 W/m2K", "W/(m2.K)", 10),
        ("6 °C/min", "K/s", 0.1),
        ("3 1/min", "1/s", 0.05),
        ("3/min", "s-1", 0.05),
        ("50 %", "1", 0.5),
        ("12 g/kg", "kg/kg", 0.012),
        ("60 rpm", "rad/s", 2 * math.pi),
        ("180°", "rad", math.pi),
        ("1 kWh", "MJ", 3.6),
        ("1.5e3 W", "kW", 1.5),
        ("1_000 kg", "t", 1),
        ("12", "bar", 12),
        ("1 h + 30 min", "s", 5400),
        ("8 bar-1 bar", "bar", 7),
        ("p_max - 0.02 bar", "Pa", 799325),
        ("0.5 * p_max", "Pa", 400662.5),
        ("max(p_max, 9 bar)", "bar", 9),
        ("T_set - 2 °C", "degC", 119),
        ("250 °F - 2 °F", "degC", 120),
        ("T_set - 2 K", "degC", 119),
        ("5 K + T_set", "degC", 126),
        ("300 K + 5 K", "K", 305),
        ("(T_set + T_cold) / 2", "degC", 70.5),
        ("min(T_set, 100 °C) - 1 °C", "degC", 99),
        ("4 kJ/K * (T_set - T_cold)", "kJ", 404),
        ("600 kg / cycle", "kg/s", 0.5),
        ("600 kg/(2 * cycle)", "kg/s", 0.25),
        ("6 m2 / h", "m", 3),
        ("3600 m/h", "m/s", 1),
        ("pi * h^2 / 4", "m2", math.pi),
        ("sqrt(9 m2)", "m", 3),
        ("(1 - share) * cycle", "min", 15),
        ("2 s * min(3, 4)", "s", 6),
        ("-2^2 + 2^3^2 - 8/4/2", "1", 507),
        ("twice", "kg", 6),
    ],
)
def test_quantity(text, unit, expected):
    assert convert(text, unit) == pytest.approx(expected, rel=1e-12, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [("5 °C", "K", 5), ("9 °F", "K", 5), ("5 K", "degC", 5), ("T_set - T_cold", "K", 101)],
)
def test_a_difference_has_no_offset(text, unit, expected):
    assert convert(text, unit, relative=True) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [("3 ms", "s", 0.003), ("95 °C", "degC", 95), ("0.1 °C", "degC", 0.1), ("1.1 bar", "Pa", 11e4)],
)
def test_round_values_stay_round(text, unit, expected):
    assert convert(text, unit) == expected


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ("4 kg", "m3", "is a volume (m3), but this is a mass"),
        ("50 %", "Pa", "wrong dimension"),
        ("95 C", "K", "°C or degC"),
        ("8 brag", "Pa", "Did you mean 'barg'?"),
        ("1,5 bar", "Pa", "decimal point"),
        ("1 000 kg", "kg", "cannot read"),
        ("5 ton/h", "kg/s", "metric, short or long"),
        ("50 Hz", "rad/s", "speed of rotation"),
        ("3 Nm3/h", "m3/s", "depend on the gas"),
        ("3 dB", "1", "unknown unit"),
        ("p_max - 0.02", "Pa", "give it a unit"),
        ("p_max - 0.02 barg", "Pa", "pressure differences in bar"),
        ("p_max + 2 K", "Pa", "a pressure and a temperature"),
        ("2 * T_set", "K", "differences in K"),
        ("2 °C / 1 min", "K/s", "write it in K"),
        ("p_mx", "Pa", "Did you mean 'p_max'?"),
        ("2 share", "1", "an operator"),
        ("1 / 0", "1", "finite"),
        ("sqrt((8 bar)^1e308)", "1", "to the power of 1,000"),
        ("9^9^9^9", "1", "finite"),
        ("exp(2 m)", "1", "plain number"),
        ("sqr(4)", "1", "Did you mean 'sqrt'?"),
        ("true", "1", "true or false"),
        ("", "1", "a number or a name"),
        ("__import__('os')", "1", "unknown function"),
        ("(" * 50 + "1" + ")" * 50, "1", "limit of 40"),
        ("-" * 5000 + "1", "1", "limit of 40"),
        ("1 + " * 5000 + "1", "1", "limit of 10,000"),
    ],
)
def test_refusal(text, unit, message):
    with pytest.raises(BadValue) as caught:
        convert(text, unit)
    assert message in str(caught.value)


def test_a_gauge_pressure_is_no_difference():
    with pytest.raises(BadValue, match="pressure differences in bar"):
        convert("1 barg", "Pa", relative=True)


def test_the_stated_limits_can_be_used():
    assert convert(" + ".join(["1 kg"] * 1400), "kg") == 1400
    assert convert("abs(" * 39 + "1" + ")" * 39, "1") == 1
