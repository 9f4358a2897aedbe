"""Our packages against the standard's schema, in libcosim, and back in `run`."""

import io
import math
import shutil
import zipfile
from pathlib import Path

import fmpy
import lief
import numpy as np
import pytest
from fmpy.validation import validate_fmu
from lxml import etree
from support.c_fmus import SOURCES, binary_entry, c_fmu, pack, source

import orchestrator
from fmu_units.toolchain import fmi_headers

SCHEMAS = Path(fmpy.__file__).parent / "ssp" / "schema"
SSD = "SystemStructure.ssd"
TITLE = 'A <b>&amp;</b> "tank" ]]> 蒸気'
MODELS = {
    "Feed.mo": """
model Feed
  parameter Real gain = 1;
  input Real demand(unit = "kg/s", start = 0), 'outlet.p'(unit = "Pa");
  output Real 'outlet.m_flow'(unit = "kg/s") = gain * demand;
  output Real 'outlet.m_total'(unit = "kg", start = 0, fixed = true);
  output Boolean is_on = demand > 0.5;
equation
  der('outlet.m_total') = 'outlet.m_flow';
  annotation(__steamcosim(plant = true));
end Feed;""",
    "Vessel.mo": """
model Vessel
  type Size = enumeration(small, large);
  parameter Size size = Size.small;
  input Real 'inlet.m_flow'(unit = "kg/s", start = 0), lamp(start = 0);
  output Real mass(unit = "kg", start = 0, fixed = true), light = lamp;
  output Real 'inlet.p'(unit = "Pa") = mass / Integer(size);
  Real twice = 2 * mass;
equation
  der(mass) = 'inlet.m_flow';
  annotation(__steamcosim(plant = true));
end Vessel;""",
    "demand.csv": "time [s],steam [t/h]\n0,0\n4,14.4\n",
}
PLANT = f"""
format = 1
title = '''{TITLE}'''
[parameters]
full = 6
[run]
stop = 4
output_interval = 0.25
tolerance = 1e-6
[units.a]
modelica = "Feed.mo"
set = {{ demand = 1 }}
[units.b]
modelica = "Feed.mo"
[units.vessel]
modelica = "Vessel.mo"
set = {{ size = "large" }}
[tables.log]
file = "demand.csv"
[connections]
"vessel.inlet" = ["a.outlet", "b.outlet"]
"b.demand" = "log.steam"
"vessel.lamp" = {{ from = "a.is_on", factor = 3, offset = 1 }}
[[rules]]
name = "harder"
when = "vessel.twice >= full"
set = {{ "a.gain" = 2 }}
[[checks]]
name = "<not> too full"
always = "vessel.mass < 12"
"""
# The mass is t + t²/2 until that is 3, and from then on grows by 1 kg/s more.
MASS_AT_END = 12 + 4 - (math.sqrt(7) - 1)


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plant")
    for name, text in {**MODELS, "plant.toml": PLANT}.items():
        (folder / name).write_text(text, "utf-8")
    return folder / "plant.toml"


@pytest.fixture(scope="module")
def package(plant, tmp_path_factory):
    return orchestrator.export(plant, tmp_path_factory.mktemp("package") / "plant.ssp")


def entries_of(package):
    with zipfile.ZipFile(package) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def repacked(package, target, edit=lambda name, data: None if "extra/" in name else data):
    with zipfile.ZipFile(target, "w") as archive:
        for name, data in entries_of(package).items():
            if (data := edit(name, data)) is not None:
                archive.writestr(name, data)
    return target


def assert_is_valid(package, folder):
    def check(element, schema):
        etree.XMLSchema(file=str(SCHEMAS / f"SystemStructure{schema}.xsd")).assertValid(element)

    entries = entries_of(package)
    root = etree.fromstring(entries[SSD])
    check(root, "Description")
    for values in root.iterfind(".//{*}ParameterSet"):
        check(etree.fromstring(etree.tostring(values)), "ParameterValues")
    kinds = {}
    for component in root.iterfind(".//{*}Component"):
        (folder / "one.fmu").write_bytes(entries[component.get("source")])
        assert validate_fmu(str(folder / "one.fmu")) == []
        for variable in fmpy.read_model_description(folder / "one.fmu").modelVariables:
            kinds[component.get("name"), variable.name] = variable.causality, variable.type
    ends = []
    for connection in root.iterfind(".//{*}Connection"):
        start, end = (
            (connection.get(f"{side}Element"), connection.get(f"{side}Connector"))
            for side in ("start", "end")
        )
        assert (kinds[start], kinds[end][0]) == (("output", kinds[end][1]), "input")
        ends.append(end)
    assert len(set(ends)) == len(ends)
    return root


def assert_close(found, expected):
    """Within the scenarios' tolerance."""
    for name, column in expected.astype(float).items():
        assert np.allclose(found[name].astype(float), column, 0, 1e-4 * column.abs().max()), name


def in_libcosim(package, stop, step, unit, names):
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimLogging import CosimLogLevel, log_output_level
    from libcosimpy.CosimObserver import CosimObserver

    log_output_level(CosimLogLevel.ERROR)
    execution = CosimExecution.from_ssp_file(str(package), step and round(step * 1e9))
    observer = CosimObserver.create_last_value()
    assert execution.add_observer(observer)
    assert execution.simulate_until(round(stop * 1e9))
    index = execution.slave_index_from_instance_name(unit)
    references = {x.name.decode(): x.reference for x in execution.slave_variables(index)}
    return observer.last_real_values(index, [references[name] for name in names])


def test_the_package_is_standard_and_text_stays_text(package, tmp_path):
    root = assert_is_valid(package, tmp_path)
    assert root.get("name") == TITLE
    sources = {one.get("name"): one.get("source") for one in root.iterfind(".//{*}Component")}
    generated = {"logic", "vessel_inlet_adder", "vessel_lamp_converter"}
    assert sources.keys() == {"a", "b", "vessel", *generated}
    assert sources["a"] == sources["b"]


def test_libcosim_converges_on_the_closed_form(package):
    errors = []
    for step in (0.01, 0.001):
        mass, p, light = in_libcosim(package, 4, step, "vessel", ["mass", "inlet.p", "light"])
        assert (p, light) == (mass / 2, 4)
        errors.append(abs(mass - MASS_AT_END))
    assert errors[1] < 0.02
    assert errors[0] / errors[1] == pytest.approx(10, rel=0.2)


def test_it_comes_back_whole(plant, package, tmp_path):
    original, back = orchestrator.run(plant), orchestrator.run(package, tmp_path / "run")
    assert back.results.equals(original.results)
    assert list(back.events["name"]) == ["harder", "check failed: <not> too full"]
    assert back.summary["checks"] == original.summary["checks"]
    assert orchestrator.replay(tmp_path / "run").matches
    mass = orchestrator.run(package, set={"full": 100}).summary["last_row"]["vessel.mass"]
    assert mass == pytest.approx(12, rel=1e-5)


def test_the_standard_part_alone_gives_the_results(plant, package, tmp_path):
    original = orchestrator.run(plant).results
    back = orchestrator.run(repacked(package, tmp_path / "bare.ssp"))
    for name in original:
        assert np.allclose(back.results[name], original[name], rtol=1e-5, atol=1e-5), name
    row = back.summary["last_row"]
    assert row["vessel.mass"] == pytest.approx(MASS_AT_END, rel=1e-5)
    assert row["vessel.mass"] == pytest.approx(
        row["a.outlet.m_total"] + row["b.outlet.m_total"], rel=1e-10
    )
    assert [(x["name"], x["passed"]) for x in back.summary["checks"]] == [("<not> too full", False)]


def test_another_tools_change_is_not_overruled(package, tmp_path):
    def edit(name, data):
        return data.replace(b' value="1.0"', b' value="0"') if name == SSD else data

    result = orchestrator.run(repacked(package, tmp_path / "edited.ssp", edit))
    assert result.summary["last_row"]["vessel.mass"] == pytest.approx(8, rel=1e-5)
    assert "has been changed" in result.summary["warnings"][0]


def test_the_same_plant_gives_the_same_bytes(plant, package, tmp_path):
    assert orchestrator.export(plant, tmp_path / "again.ssp").read_bytes() == package.read_bytes()


FAULTS = """
[[faults]]
when = "time >= 1 s"
duration = 1
stuck = ["b.demand"]
[[faults]]
when = "vessel.mass >= 2.5"
duration = 1
gain = { "vessel.inlet.m_flow" = 0.5 }
[[interlocks]]
when = "time >= 3.75 s"
set = { "b.gain" = 0, "vessel.lamp" = 9 }
"""


def test_faults_interlocks_and_values_given_for_the_export_travel(plant, tmp_path):
    variant = plant.with_name("faults.toml")
    variant.write_text(PLANT + FAULTS, "utf-8")
    package = orchestrator.export(variant, tmp_path / "faults.ssp", {"a.demand": 0})
    assert_is_valid(package, tmp_path)
    # The flow is t, but 1 from 1 s to 2 s, and halved for 1 s from when the mass is 2.5.
    mass = 1.5 + (3.75**2 - 4) / 2 - (math.sqrt(6) + 0.5) / 2
    for path in (package, repacked(package, tmp_path / "bare.ssp")):
        row = orchestrator.run(path).summary["last_row"]
        assert (row["vessel.mass"], row["vessel.light"]) == pytest.approx((mass, 9), rel=1e-5)
    found = in_libcosim(package, 4, 0.001, "vessel", ["mass", "light"])
    assert found == pytest.approx([mass, 9], rel=3e-3)


MIXERS = """
format = 1
[run]
stop = 2
output_interval = 0.5
[units.m]
fmu = "mixer.fmu"
set = { n = 3, "u[3]" = 10, "weights[2,3]" = 5, size = "huge", blob = "00ff", "texts[1]" = "<a b>" }
[units.whole]
fmu = "mixer.fmu"
[units.part]
fmu = "mixer.fmu"
[connections]
"whole.u" = { from = "m.y", convert = false }
"part.u[1]" = { from = "m.mass[2]", convert = false }
[[rules]]
when = "time >= 1 s"
set = { "m.weights[1,1]" = 2, "part.size" = "small" }
"""


def test_fmi_3_units_make_a_package_of_ssp_2(write, tmp_path):
    """There a connector or a value bears the name and the type of a whole variable."""
    shutil.copy(c_fmu("mixer"), tmp_path)
    package = orchestrator.export(write("mixers.toml", MIXERS), tmp_path / "mixers.ssp")
    entries = entries_of(package)
    root = etree.fromstring(entries[SSD])
    assert root.get("version") == "2.0"
    mixer = root.find(".//{*}Component[@name='m']")
    described = etree.fromstring(
        entries_of(io.BytesIO(entries[mixer.get("source")]))["modelDescription.xml"]
    )
    for item in mixer.iter("{*}Connector", "{*}Parameter"):
        (variable,) = described.xpath("*/*[@name=$x or Alias/@name=$x]", x=item.get("name"))
        assert etree.QName(item[0]).localname == variable.tag
        assert len(item.findall("{*}Dimension")) == len(variable.findall("Dimension"))
        assert item.get("kind") in (None, variable.get("causality"))
    assert (
        mixer.find(".//{*}Parameter[@name='weights']")[0].get("value") == "1.0 2.0 0.0 3.0 4.0 5.0"
    )
    keys = "startConnector", "startIndices", "endConnector", "endIndices"
    wires = [[x.get(key) for key in keys] for x in root.iterfind(".//*[@startElement='m']")]
    assert wires == [["y", None, "u", None], ["mass", "1", "u", "0"]]
    back = orchestrator.run(repacked(package, tmp_path / "bare.ssp"))
    assert back.summary["warnings"] == []
    row = back.summary["last_row"]
    # m.y grows by 3 and then 4 a second, and by 57. The others integrate it.
    found = [row[name] for name in ("m.y[1]", "m.y[2]", "whole.y[1]", "part.y[1]")]
    assert found == pytest.approx([7, 114, 6.5 + 2 * 114, 114 + 2 * 2], rel=1e-3)


PREFIXED = """#ifdef FMI2_FUNCTION_PREFIX
#define fmi2FullName(name) probe_ ## name
#else
#define fmi2FullName(name) name
#endif"""


def test_a_foreign_fmu_for_another_platform_gets_a_binary_from_its_sources(write, tmp_path):
    """Its own header, like that of FMI 2.0.0, would put the model's name before each function."""
    header = (fmi_headers() / "fmi2Functions.h").read_text()
    header = header.replace("#define fmi2FullName(name) name", PREFIXED)
    files = {
        "modelDescription.xml": (SOURCES / "probe.xml").read_text(),
        "sources/probe.c": "#define FMI2_FUNCTION_PREFIX probe_\n" + source("probe"),
        "sources/fmi2Functions.h": header,
        "binaries/win32/probe.dll": "",
    }
    pack(tmp_path / "probe.fmu", files)
    plant = write("probe.toml", 'format = 1\nrun.stop = 1\nunits.p.fmu = "probe.fmu"')
    fmu = entries_of(orchestrator.export(plant, tmp_path / "p.ssp"))["resources/1_Probe.fmu"]
    entries = entries_of(io.BytesIO(fmu))
    binary = lief.parse(entries.pop(binary_entry("probe")))
    assert "fmi2DoStep" in {symbol.name for symbol in binary.exported_symbols}
    assert entries == {name: text.encode() for name, text in files.items()}


def test_logic_on_a_text_is_refused(write, tmp_path):
    shutil.copy(c_fmu("mixer"), tmp_path)
    plant = write("text.toml", MIXERS.replace('"part.size"', '"part.texts[1]"'))
    with pytest.raises(
        orchestrator.InputError, match=r"'part.texts\[1\]' is a text, and in a pack"
    ):
        orchestrator.export(plant, tmp_path / "text.ssp")


def test_what_is_left_out_leaves_open_inputs_and_each_fmu_has_the_platforms(plant, tmp_path):
    variant = plant.with_name("open.toml")
    variant.write_text(PLANT + '[export]\nwithout = ["b"]\ninputs = ["vessel.lamp"]', "utf-8")
    package = orchestrator.export(variant, tmp_path / "open.ssp", platforms=["win64", "linux64"])
    fmus = [io.BytesIO(x) for name, x in entries_of(package).items() if name.endswith(".fmu")]
    folders = [{name.rpartition("/")[0] for name in entries_of(fmu)} for fmu in fmus]
    assert [one >= {"binaries/linux64", "binaries/win64"} for one in folders] == [True] * 3
    root = assert_is_valid(package, tmp_path)
    assert [x.get("name") for x in root.iterfind(".//{*}Component")] == ["a", "vessel", "logic"]
    row = orchestrator.run(package).summary["last_row"]
    assert (row["vessel.mass"], row["vessel.light"]) == pytest.approx((5, 0), rel=1e-5)


def test_the_cocoa_plant_in_libcosim_and_back(tmp_path):
    package = orchestrator.export("cocoa-debacterisation", tmp_path / "cocoa.ssp")
    assert_is_valid(package, tmp_path)
    original = orchestrator.run("cocoa-debacterisation").results
    assert_close(orchestrator.run(repacked(package, tmp_path / "bare.ssp")).results, original)
    names = ["p", "T_product", "m_condensate"]
    expected = [original[f"tank.{name}"].iloc[-1] for name in names]
    assert in_libcosim(package, 10, None, "tank", names) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("name", "stop"), [("foreign-valve", 12), ("python-controller", 70)])
def test_foreign_and_python_units_travel(name, stop, tmp_path):
    package = orchestrator.export(name, tmp_path / "plant.ssp", {"run.stop": stop})
    original = orchestrator.run(name, set={"run.stop": stop}).results
    assert orchestrator.run(package).results.equals(original)
    assert_close(orchestrator.run(repacked(package, tmp_path / "bare.ssp")).results, original)
