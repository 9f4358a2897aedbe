"""Systems as other tools write them. Each expected value is worked out from the standard."""

import shutil
import zipfile

import pytest
from support.c_fmus import SOURCES, c_fmu

import fmu_units
import orchestrator
from orchestrator import InputError
from orchestrator.scenario import load_scenario
from orchestrator.ssp.reading import unit_changes

BLOCK = """
model Block
  type Mode = enumeration(plain, doubled);
  parameter Real k = 1, T(unit = "K") = 300, w[2] = {0, 0};
  parameter Integer n = 0;
  parameter Boolean on = true;
  parameter Mode mode = Mode.plain;
  input Real u(unit = "Pa", start = 1), v[2](each start = 0), 'port.p'(start = 0);
  input Integer count(start = 0);
  output Real y(unit = "Pa"), T_out(unit = "K"), z[2], 'port.m_flow';
  output Integer counted;
  Real inner_y(unit = "Pa") = 3 * y;
  parameter Real k_squared = k ^ 2;
equation
  y = if on then Integer(mode) * k * u + n else 0;
  T_out = T;
  z = v + w;
  counted = count + n;
  'port.m_flow' = 'port.p';
  annotation(__steamcosim(plant = true));
end Block;
"""
UNITS = """<Units>
  <Unit name="bar"><BaseUnit kg="1" m="-1" s="-2" factor="1e5"/></Unit>
  <Unit name="°C"><BaseUnit K="1" offset="273.15"/></Unit>
</Units>"""
SPACE = 'xmlns="http://ssp-standard.org/SSP1/SystemStructure"'


@pytest.fixture(scope="module")
def block_fmu(tmp_path_factory):
    source = tmp_path_factory.mktemp("block") / "Block.mo"
    source.write_text(BLOCK)
    return fmu_units.build_fmu(source)


@pytest.fixture
def ssd(write, block_fmu, tmp_path):
    shutil.copy(block_fmu, tmp_path / "my block.fmu")

    def write_system(root, name="SystemStructure.ssd", times='stopTime="1"', version="2.0"):
        head = f'<SystemStructureDescription {SPACE} version="{version}" name="Trial">'
        tail = f"{UNITS}<DefaultExperiment {times}/></SystemStructureDescription>"
        return write(name, f"{head}\n{root}\n{tail}")

    return write_system


def system(name, elements, connections="", head=""):
    body = f"{head}<Elements>{elements}</Elements><Connections>{connections}</Connections>"
    return f'<System name="{name}" id="{name}">{body}</System>'


def block(name, inside="", attributes='source="my%20block.fmu"'):
    return f'\n<Component name="{name}" {attributes}>{inside}</Component>'


def connectors(**kinds):
    def one(name, kind, unit=""):
        return f'<Connector name="{name}" kind="{kind}"><Real unit="{unit}"/></Connector>'

    return f"<Connectors>{''.join(one(x, *kind.split()) for x, kind in kinds.items())}</Connectors>"


def wire(start, end, inside="", attributes=""):
    for side, text in (("start", start), ("end", end)):
        element, _, connector = text.rpartition(".")
        attributes += f' {side}Connector="{connector}"'
        attributes += f' {side}Element="{element}"' if element else ""
    return f"\n<Connection {attributes}>{inside}</Connection>"


def parameter_set(values):
    def typed(x):
        return x if isinstance(x, str) else f'<Real value="{x}"/>'

    each = "".join(f'<Parameter name="{name}">{typed(x)}</Parameter>' for name, x in values.items())
    head = f'<ParameterSet {SPACE} version="1.0" name="set">'
    return f"{head}<Parameters>{each}</Parameters>{UNITS}</ParameterSet>"


def binding(values, attributes="", mapping=""):
    inline = f"<ParameterValues>{parameter_set(values)}</ParameterValues>" if values else ""
    return f"<ParameterBinding {attributes}>{inline}{mapping}</ParameterBinding>"


def bound(*bindings):
    each = "".join(one if isinstance(one, str) else binding(one) for one in bindings)
    return f"<ParameterBindings>{each}</ParameterBindings>"


def linear(factor, offset):
    return f'<LinearTransformation factor="{factor}" offset="{offset}"/>'


def last(path, **changes):
    changes = {name.replace("__", "."): x for name, x in changes.items()}
    return orchestrator.run(path, set={"run.output_interval": 1, **changes}).summary["last_row"]


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content if isinstance(content, str) else content.read_bytes())
    return path


def test_later_and_higher_bindings_win(ssd, write):
    write("values/set.ssv", parameter_set({"k": 7, "T": '<Real value="20" unit="°C"/>'}))
    own = bound({"k": 2, "u": 2}, {"u": 3})
    inner = system("sub", block("a", own) + block("b", own), head=bound({"a.k": 5, "b.k": 5}))
    outer = bound(binding({}, 'source="values/set.ssv" prefix="sub.b."'))
    row = last(ssd(system("top", inner, head=outer)))
    assert (row["sub_a.y"], row["sub_b.y"], row["sub_b.T_out"]) == (15, 21, 293.15)


def test_a_name_that_two_variables_share_sets_both(ssd):
    elements = block("s.a") + system("s", block("a")) + block("s_a") + block("run")
    row = last(ssd(system("top", elements, head=bound({"s.a.k": 4}))))
    assert [row[f"{name}.y"] for name in ("s_a", "s_a_", "s_a__", "run_")] == [1, 4, 4, 1]


def test_values_of_each_type(ssd):
    values = {
        "n": '<Int32 value="3"/>',
        "on": '<Boolean value="1"/>',
        "T": '<Real value="-INF"/>',
        "mode": '<Enumeration><Value value="doubled"/></Enumeration>',
        "w": '<Float64 value="4 5"/><Dimension size="2"/>',
    }
    row = last(ssd(system("top", block("a", bound(values)))))
    assert (row["a.y"], row["a.z[1]"], row["a.z[2]"]) == (5, 4, 5)
    assert row["a.T_out"] < -1e308


def test_a_mapping_renames_converts_transforms_and_filters(ssd, write):
    entries = f"""
      <MappingEntry source="x.p" target="a.u">{linear(2, 1)}</MappingEntry>
      <MappingEntry source="x.p" target="b.u" suppressUnitConversion="true"/>
      <MappingEntry source="x.i" target="b.n">
        <IntegerMappingTransformation><MapEntry source="1" target="10"/>
        </IntegerMappingTransformation></MappingEntry>
      <MappingEntry source="x.off" target="a.on">
        <BooleanMappingTransformation><MapEntry source="false" target="true"/>
        </BooleanMappingTransformation></MappingEntry>"""
    write("map.ssm", f'<ParameterMapping {SPACE} version="1.0">{entries}</ParameterMapping>')
    values = {
        "p": '<Real value="3" unit="bar"/>',
        "i": '<Integer value="1"/>',
        "off": '<Boolean value="false"/>',
        "k": 9,
    }
    head = bound(binding(values, 'prefix="x."', '<ParameterMapping source="map.ssm"/>'))
    path = ssd(system("top", block("a") + block("x") + block("b"), head=head))
    row = last(path)
    assert (row["a.y"], row["b.y"], row["x.y"]) == (600001, 13, 1)


def test_a_signal_is_converted_at_each_level_and_then_transformed(ssd):
    inner = system(
        "sub", block("b"), wire("b.u", "p", linear(1, 7)), head=connectors(p="input bar")
    )
    wires = wire("a.y", "sub.p", linear(2, 1))
    wires += wire("a.T_out", "c.u", linear(2, 0), 'suppressUnitConversion="true"')
    row = last(ssd(system("top", block("a", bound({"u": 3e5})) + inner + block("c"), wires)))
    assert row["sub_b.y"] == pytest.approx((2 * 3 + 1) * 1e5 + 7, rel=1e-14)
    assert row["c.y"] == 600


def test_a_systems_parameter_reaches_its_components_and_can_be_set(ssd):
    inner = system("sub", block("a"), wire("T", "a.T"), head=connectors(T="parameter"))
    head = connectors(T_set="parameter °C", idle="input") + bound({"T_set": 20})
    path = ssd(system("top", inner, wire("T_set", "sub.T", linear(1, 5)), head=head))
    assert last(path)["sub_a.T_out"] == pytest.approx(298.15)
    assert last(path, T_set="30")["sub_a.T_out"] == pytest.approx(308.15)
    assert last(path, T_set="400 K")["sub_a.T_out"] == pytest.approx(405)
    assert last(path, sub__a__k=3)["sub_a.y"] == last(path, sub_a__k=3)["sub_a.y"] == 3
    changes = unit_changes(path, {"T_set": 30, "sub.a.k": 3})
    assert changes == {"sub_a.T": pytest.approx(308.15), "sub_a.k": 3}
    with pytest.raises(InputError, match="wrong dimension"):
        last(path, T_set="3 bar")
    with pytest.raises(InputError, match="no FMU takes its value"):
        last(path, idle=1)


def test_arrays_join_whole_or_by_element(ssd):
    wires = wire("a.z", "b.v") + wire("a.z", "c.v", "", 'startIndices="1" endIndices="0"')
    source = block("a", bound({"w": '<Real value="4 5"/>'}))
    row = last(ssd(system("top", source + block("b") + block("c"), wires)))
    assert [row[f"{unit}.z[{n}]"] for unit in "bc" for n in (1, 2)] == [4, 5, 5, 0]


def test_a_local_variable_and_a_calculated_parameter_feed_inputs(ssd):
    elements = block("a", bound({"k": 2})) + block("b") + block("c")
    row = last(ssd(system("top", elements, wire("a.inner_y", "b.u") + wire("a.k_squared", "c.u"))))
    assert (row["b.y"], row["c.y"]) == (6, 4)


def test_fmi_3_arrays_have_their_sizes_before_values_and_wires_reach_them(ssd):
    """After 1 s, y is gain * weights * u."""
    source = f'source="{c_fmu("mixer").as_uri()}"'
    values = {"weights": '<Float64 value="1 0 0 0 0 2"/>', "u[1]": 5, "gain": 10}
    elements = block("a", bound({"k": 7})) + block("m", bound(values), source)
    wires = wire("size", "m.n") + wire("a.y", "m.u[3]")
    head = connectors(size="structuralParameter")
    sized = ssd(system("top", elements, wires, head + bound({"size": '<UInt64 value="3"/>'})))
    unsized = ssd(system("top", elements, wires, head), "unsized.ssd")
    for row in (last(sized), last(unsized, size=3), last(unsized, m__n="3")):
        assert (row["m.y[1]"], row["m.y[2]"]) == pytest.approx((50, 140))
    assert orchestrator.check(sized) == []
    with pytest.raises(InputError, match=r"there is no 'm.u\[3\]'"):
        orchestrator.check(unsized)


def test_a_file_need_not_declare_its_namespaces(ssd, write):
    values = '<ssv:Parameter name="k"><ssv:Real value="4"/></ssv:Parameter>'
    text = f"<ssv:ParameterSet><ssv:Parameters>{values}</ssv:Parameters></ssv:ParameterSet>"
    write("k.ssv", text)
    path = ssd(system("top", block("a", bound(binding({}, 'source="k.ssv"')))))
    assert last(path)["a.y"] == 4
    write("k.ssv", text.replace("</ssv:Parameters>", ""))
    with pytest.raises(InputError, match="not well-formed"):
        orchestrator.check(path)


def test_a_signal_dictionary_joins_distant_systems(ssd):
    def reference(kind):
        head = '<SignalDictionaryReference name="bus" dictionary="plant">'
        return f"{head}{connectors(p=kind)}</SignalDictionaryReference>"

    one = system("one", block("a", bound({"k": 6})) + reference("inout"), wire("a.y", "bus.p"))
    two = system("two", block("b") + reference("output"), wire("bus.p", "b.u"))
    head = '<SignalDictionaries><SignalDictionary name="plant"/></SignalDictionaries>'
    assert last(ssd(system("top", one + two, head=head)))["two_b.y"] == 6


def test_components_that_are_systems(ssd, tmp_path, block_fmu):
    head = connectors(y="output") + bound({"a.k": 2, "a.u": 2})
    inner = system("inner", block("a"), wire("a.y", "y"), head=head)
    files = {"Variant.ssd": ssd(inner, "Variant.ssd"), "my block.fmu": block_fmu}
    zipped(tmp_path / "sub.ssp", files | {"own.ssv": parameter_set({"a.k": 5})})
    own = bound(binding({}, 'source="own.ssv" sourceBase="component"'))
    elements = inner + block("b")
    elements += block("p", own, 'type="application/x-ssp-package" source="sub.ssp#Variant.ssd"')
    for name, source in (("d", "Variant.ssd"), ("same", "#inner")):
        attributes = f'type="application/x-ssp-definition" source="{source}"'
        elements += block(name, bound({"a.k": len(name)}), attributes)
    row = last(ssd(system("top", elements, wire("p.y", "b.u"))))
    assert [row[f"{x}.y"] for x in ("inner_a", "b", "d_a", "same_a")] == [4, 10, 2, 8]


def test_the_default_experiment(ssd):
    root = system("top", block("a", attributes='source="my block.fmu"'))
    settings = load_scenario(ssd(root, times='startTime="2" stopTime="5"'), {}).settings
    assert (settings.start, settings.stop, settings.step) == (2, 5, None)
    assert "no stop time" in orchestrator.check(ssd(root, times=""))[0]
    assert orchestrator.check(ssd(root, times=""), {"run.stop": 3}) == []
    note = '<Annotations><Annotation><FixedStepMaster stepSize="0.25"/></Annotation></Annotations>'
    path = ssd(system("top", block("a"), head=note))
    assert load_scenario(path, {}).settings.step == 0.25
    assert load_scenario(path, {"run.tolerance": 1e-5}).settings.step is None


def test_values_that_are_ignored_are_named(ssd):
    warnings = orchestrator.check(ssd(system("top", block("a", bound({"kk": 2, "y": 1})))))
    assert "called 'kk'" in warnings[0]
    assert "works out 'a.y' itself" in warnings[1]


def test_a_package_runs_and_replays_without_its_file(ssd, tmp_path, block_fmu):
    wires = wire("a.y", "b.u", linear(2, 1))
    description = ssd(system("top", block("a") + block("b"), wires), version="1.0")
    path = zipped(tmp_path / "x.SSP", {description.name: description, "my block.fmu": block_fmu})
    result = orchestrator.run(path, tmp_path / "run", {"a.k": 3, "run.output_interval": 0.5})
    assert result.summary["last_row"]["b.y"] == 7
    path.unlink()
    assert orchestrator.replay(tmp_path / "run").matches


MAPPING = """<IntegerMappingTransformation><MapEntry source="1" target="2"/>
</IntegerMappingTransformation>"""
ITSELF = block("x", "", 'type="application/x-ssp-definition" source="#top"')


@pytest.mark.parametrize(
    ("elements", "wires", "message"),
    [
        (block("x", "", ""), "", "'x' has no source"),
        (block("x", "", 'source="m.mo" type="text/x-modelica"'), "", "'text/x-modelica' are not"),
        (block("x", "", 'source="x" implementation="ScheduledExecution"'), "", "scheduled exec"),
        (block("x", "", 'source="store:x.fmu"'), "", "not a local file"),
        (block("x", "", 'source="gone.fmu"'), "", r"\.ssd:5: there is no file 'gone.fmu'"),
        (block("x", bound(binding({}, 'type="text/csv"'))), "", "'text/csv' are not supported"),
        (block("x", bound({"k": '<Real value="1,5"/>'})), "", "cannot read value='1,5'"),
        (block("x", bound({"w": '<Real value="1 2 3"/>'})), "", "3 values do not fit 'x.w'"),
        (block("a"), "", "two elements are called 'a'"),
        (ITSELF + ITSELF.replace('"x"', '"y"'), "", "Does it contain itself"),
        ("", wire("a.T_out", "b.u"), "wrong dimension"),
        ("", wire("a.y", "b.y"), "both give a value"),
        ("", wire("a.y", "c.u"), "no element 'c'"),
        ("", wire("a.y", "b.uu"), "no 'b.uu'"),
        ("", wire("a.y", "b.u") + wire("b.y", "b.u"), "'b.u' has two sources"),
        ("", wire("a.y", "b.k"), "to another's parameter is not supported"),
        ("", wire("a.z", "b.u"), "size or the indices"),
        ("", wire("a.y", "b.v", "", 'endIndices="2"'), "size or the indices"),
        ("", wire("a.counted", "b.count", MAPPING), "IntegerMappingTransformation is supported"),
    ],
    ids=lambda value: "" if "<" in value else value,
)
def test_a_fault_or_a_missing_feature_is_named(ssd, elements, wires, message):
    with pytest.raises(InputError, match=message):
        orchestrator.check(ssd(system("top", block("a") + block("b") + elements, wires)))


def test_bad_files_are_refused(ssd, write, tmp_path):
    outside = ssd(system("top", block("a", "", 'source="../my block.fmu"')))
    entities = '<!DOCTYPE x [<!ENTITY a "b">]><SystemStructureDescription name="&a;"/>'
    inside = ssd(system("top", block("a", "", 'source="a.fmu"')), "inside.ssd")
    bare = {"modelDescription.xml": (SOURCES / "probe.xml").read_text()}
    packages = {
        r"x\.ssp/a\.fmu: it has no binary": {
            outside.name: inside,
            "a.fmu": zipped(tmp_path / "a.fmu", bare),
        },
        "lies outside the package": {outside.name: outside},
        "would be written outside": {"../x.txt": ""},
        "Zip the contents of the folder 'top'": {f"top/{outside.name}": outside},
        "declares XML entities": {outside.name: entities},
        "not well-formed": {outside.name: "<System>"},
        "the root is <html>": {outside.name: "<html/>"},
        "SSP '3.0' is not supported": {outside.name: ssd("", "new.ssd", version="3.0")},
    }
    for message, files in packages.items():
        with pytest.raises(InputError, match=rf"x\.ssp.*{message}"):
            orchestrator.check(zipped(tmp_path / "x.ssp", files))
    with pytest.raises(InputError, match="not a zip archive"):
        orchestrator.check(write("x.ssp", "text"))
