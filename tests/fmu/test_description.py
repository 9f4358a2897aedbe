"""Reading descriptions, including those that would fail validation."""

import math
import random

import pytest
from support.c_fmus import SOURCES

from orchestrator.errors import InputError
from orchestrator.fmu import read_description
from orchestrator.unit import Measure

TEXT = """<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="Heater" guid="g" description="Heats">
  <CoSimulation modelIdentifier="heater"/>
  <UnitDefinitions>
    <Unit name="°C"><BaseUnit K="1" offset="273.15"/><DisplayUnit name="°F" factor="1.8" offset="32"/></Unit>
    <Unit name="bar"><BaseUnit kg="1" m="-1" s="-2" factor="1e5"/></Unit>
  </UnitDefinitions>
  <TypeDefinitions>
    <SimpleType name="Temperature"><Real unit="°C" displayUnit="°F" min="-50" max="200" nominal="100"/></SimpleType>
    <SimpleType name="Rise"><Real unit="°C" relativeQuantity="true"/></SimpleType>
  </TypeDefinitions>
  <DefaultExperiment stepSize="0.5"/>
  <ModelVariables>
    <ScalarVariable name="T" valueReference="0" causality="input"><Real declaredType="Temperature" min="0" start="20"/></ScalarVariable>
    <!-- a comment is not counted -->
    <ScalarVariable name="p" valueReference="1" causality="input"><Real unit="bar" start="1"/></ScalarVariable>
    <ScalarVariable name="inner.p" valueReference="1"><Real unit="bar"/></ScalarVariable>
    <ScalarVariable name="rise" valueReference="2" causality="output"><Real declaredType="Rise"/></ScalarVariable>
    <ScalarVariable name="power" valueReference="3" causality="output"><Real unit="hp" start="9"/></ScalarVariable>
    <ScalarVariable name="held" valueReference="4" causality="output" initial="exact"><Real start="3"/></ScalarVariable>
    <ScalarVariable name="T_again" valueReference="0" causality="output"><Real/></ScalarVariable>
    <ScalarVariable name="area" valueReference="5" causality="calculatedParameter" variability="fixed"><Real/></ScalarVariable>
    <ScalarVariable name="n" valueReference="0" causality="parameter" variability="tunable"><Integer start="4"/></ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="4" dependencies="3 6"/><Unknown index="5"/>
      <Unknown index="6" dependencies=""/><Unknown index="7" dependencies=""/>
    </Outputs>
    <InitialUnknowns><Unknown index="4" dependencies="1 9"/></InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
"""  # noqa: E501


@pytest.fixture
def describe(tmp_path):
    def describe(content):
        path = tmp_path / "modelDescription.xml"
        path.unlink(missing_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_description(path)

    return describe


def test_units_map_to_base_units_and_never_to_display_units(describe):
    variables = describe(TEXT).variables
    T = variables["T"]
    assert T.measure == Measure("°C", (0, 0, 0, 0, 1, 0, 0, 0), 1.0, 273.15)
    assert (T.start, T.display_unit, T.minimum, T.maximum, T.nominal) == (20, "°F", 0, 200, 100)
    assert variables["p"].measure == Measure("bar", (1, -1, -2, 0, 0, 0, 0, 0), 1e5, 0.0)
    assert variables["power"].measure == Measure("hp")
    assert (variables["rise"].relative, T.relative) == (True, False)
    assert (variables["p"].minimum, variables["p"].nominal) == (-math.inf, None)


def test_a_start_value_marks_what_may_be_set(describe):
    starts = {name: v.start for name, v in describe(TEXT).variables.items() if v.start is not None}
    assert starts == {"T": 20, "p": 1, "held": 3, "n": 4}


def test_dependencies_go_by_position_and_through_aliases(describe):
    variables = describe(TEXT).variables
    assert {
        name: (v.depends_on, v.initially_depends_on)
        for name, v in variables.items()
        if v.causality == "output"
    } == {
        "rise": ({"p"}, {"T"}),
        "power": (None, None),
        "held": (set(), set()),
        "T_again": ({"T"}, {"T"}),
    }


def test_abilities_are_absent_unless_declared(describe):
    plain, able = describe(TEXT), read_description(SOURCES / "probe.xml")
    for description, expected in ((plain, False), (able, True)):
        assert description.can_roll_back == description.can_vary_step == expected
        assert description.accepts_input_derivatives == expected
        assert description.output_derivative_order == expected
    assert (plain.model_name, plain.summary, plain.preferred_step) == ("Heater", "Heats", 0.5)
    assert able.variables["mode"].choices == {"off": 10, "on": -3}


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.replace("UTF-8", "UTF-16").encode("utf-16"),
        TEXT.encode("cp1252"),
        "\n " + TEXT.replace("\n", "\r\n"),
        TEXT.replace('"2.0"', '"2.0.4" xmlns="urn:tool" generationDateAndTime="yesterday"'),
        TEXT.replace("<fmiModelD", "<!DOCTYPE fmiModelDescription><fmiModelD"),
        TEXT.replace('start="4"', 'start=" 4.0" min="" declaredType="Undefined" vendor="x"'),
        TEXT.replace('<Real unit="hp"', '<Annotations/><Real nominal="0" unit="hp"'),
        TEXT.replace('<Unknown index="5"/>', '<Unknown index="5" dependencies="0 99"/>'),
        TEXT.replace('<Unknown index="5"/>', '<Unknown index="77"/>'),
        TEXT.replace(' variability="fixed"', ""),
    ],
    ids=range(11),
)
def test_the_slips_of_real_exporters_change_nothing(describe, content):
    assert describe(content) == describe(TEXT)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"2.0"', '"1.0"', "FMI 1.0, which is not supported. Export it for FMI 2.0 or 3.0"),
        ("<CoSimulation", "<ScheduledExecution", "neither co-simulation nor model exchange"),
        ('start="20"', 'start="warm"', "line 14: cannot read start='warm'"),
        (' valueReference="5"', "", "line 22: <ScalarVariable> lacks the attribute valueRef"),
        ('"heater"', '"../../heater"', "no plain file name"),
        ("</ModelVariables>", "", "not well-formed"),
        ("fmiModelDescription", "html", "the root is <html>"),
        ("<Real/>", "<a>" * 300 + "</a>" * 300, "depth"),
    ],
)
def test_a_fault_is_named_with_its_line(describe, old, new, message):
    with pytest.raises(InputError, match=message):
        describe(TEXT.replace(old, new))


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16"])
@pytest.mark.parametrize("kind", ["file", "laughs", "harmless"])
def test_entities_are_refused(describe, tmp_path, encoding, kind):
    (tmp_path / "private.txt").write_text("private")
    laughs = "".join(f'<!ENTITY e{n} "{f"&e{n + 1};" * 10}">' for n in range(10))
    entities = {
        "file": f'<!ENTITY e0 SYSTEM "{(tmp_path / "private.txt").as_uri()}">',
        "laughs": laughs + '<!ENTITY e10 "ha">',
        "harmless": '<!ENTITY e0 "x">',
    }[kind]
    text = TEXT.replace("<fmiModelD", f"<!DOCTYPE a [{entities}]><fmiModelD")
    text = text.replace("<ModelStructure>", "&e0;<ModelStructure>").replace("UTF-8", encoding)
    with pytest.raises(InputError, match="declares XML entities"):
        describe(text.encode(encoding))


@pytest.mark.parametrize("factor", ["0", "nan", "INF"])
def test_a_unit_that_converts_nothing_is_known_by_its_name(describe, factor):
    variables = describe(TEXT.replace('factor="1e5"', f'factor="{factor}"')).variables
    assert variables["p"].measure == Measure("bar")


def test_an_attribute_may_pass_ten_megabytes(describe):
    text = TEXT.replace('start="20"', f'start="{" " * 11_000_000}20"')
    assert describe(text).variables["T"].start == 20


def test_a_huge_array_is_refused_before_it_is_expanded(describe):
    text = (SOURCES / "mixer.xml").read_text()
    with pytest.raises(InputError, match="more than 1,000,000 variables"):
        describe(text.replace('<Dimension start="3"/>', '<Dimension start="1000000000000"/>'))


@pytest.mark.parametrize("name", ["probe", "tank", "mixer"])
def test_any_damage_to_an_attribute_gives_a_description_or_an_input_error(describe, name):
    chance, parts = random.Random(1), (SOURCES / f"{name}.xml").read_text().split('"')
    outcomes = set()
    for _ in range(150):
        damaged = list(parts)
        for place in chance.sample(range(5, len(parts), 2), 4):
            damaged[place] = chance.choice(["", "-1", "0", "nan", "1e999", "x y", "3", "9" * 30])
        try:
            outcomes.add(bool(describe('"'.join(damaged)).variables))
        except InputError:
            outcomes.add("refused")
    assert outcomes >= {True, "refused"}
