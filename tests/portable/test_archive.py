"""What a complete FMU holds, and that it depends on its input alone."""

import os
import shutil
import subprocess
import sys
import zipfile

import fmpy
import lxml.etree
import lxml.html
import pytest
from fmpy.validation import validate_fmu

from fmu_units import ModelError, build_fmu
from fmu_units.cache import cache_root
from orchestrator.fmu import LoadOptions, read_description
from orchestrator.fmu.description import parse_model
from orchestrator.fmu.options import choose_interface


def names_in(fmu, folder=""):
    with zipfile.ZipFile(fmu) as archive:
        return sorted(name for name in archive.namelist() if name.startswith(folder))


def test_it_holds_binaries_sources_page_and_licence(complete, contents):
    assert validate_fmu(str(complete)) == []
    assert names_in(complete, "binaries/") == [
        "binaries/darwin64/Everything.dylib",
        "binaries/linux64/Everything.so",
        "binaries/win64/Everything.dll",
    ]
    sources = {path.name for path in (contents / "sources").iterdir()}
    assert not sources & {"fmi2Functions.h", "fmi2FunctionTypes.h", "fmi2TypesPlatform.h"}
    document = lxml.etree.parse(contents / "modelDescription.xml")
    for interface in ("ModelExchange", "CoSimulation"):
        listed = document.xpath(f"{interface}/SourceFiles/File/@name")
        assert sorted(listed) == sorted(name for name in sources if name.endswith(".c"))
    licence = (contents / "documentation/licenses/license.txt").read_text("utf-8")
    assert "Permission is hereby granted" in licence
    with zipfile.ZipFile(complete) as archive:
        assert max(entry.extract_version for entry in archive.infolist()) <= 20


def test_settings_fix_defaults_and_sizes(complete):
    variables = read_description(complete).variables
    assert variables["gain"].start == 1.5
    assert "x[3]" in variables and "x[4]" not in variables


def test_the_page_keeps_plain_markup_and_shows_the_rest_as_text(contents):
    page = lxml.html.parse(contents / "documentation/index.html").getroot()
    text = page.text_content()
    assert '<b>and</b> "more": 蒸気' in text
    assert "For p < 5 & Tin," in text and "<script>x()</script>" in text
    assert not page.xpath("//script | //*[@onclick] | //b | //i")
    assert page.xpath("//sub/text()") == ["in"]
    assert page.xpath("//a/@href") == ["https://example.org/?a=1&b=2", "licenses/license.txt"]
    rows = {row[0].text: [cell.text for cell in row[1:]] for row in page.iter("tr")}
    assert rows["gain"][:2] == ["kg/s", "1.5"]
    assert rows["n"] == [None, "3", "Lags in a row & <i>series</i>. Structural"]


def test_without_platforms_it_holds_only_what_a_run_needs(model):
    settings = {"n": 3, "gain": 1.5}
    lean, binary = build_fmu(model, settings), f"binaries/{fmpy.platform}/Everything"
    assert names_in(lean) == [binary + fmpy.sharedLibraryExtension, "modelDescription.xml"]
    assert not fmpy.read_model_description(lean).buildConfigurations
    local = build_fmu(model, settings, platforms=[])
    assert names_in(local, "binaries/") == names_in(lean, "binaries/")
    assert names_in(local, "sources/")


def test_our_master_chooses_co_simulation(contents):
    described = parse_model((contents / "modelDescription.xml").read_bytes(), {})
    assert len(described.interfaces) == 2
    assert choose_interface(described, LoadOptions()).kind == "co-simulation"


def test_the_same_input_gives_the_same_bytes_in_another_folder_cache_and_process(
    model, complete, tmp_path
):
    elsewhere = tmp_path / "une autre usine"
    elsewhere.mkdir()
    shutil.copy(model, elsewhere)
    # The C compiler takes half a minute over its own libraries, so it keeps its part of the cache.
    (elsewhere / "cache à part").mkdir()
    (elsewhere / "cache à part" / "zig").symlink_to(cache_root() / "zig")
    code = """import fmu_units
platforms = ["win64", "darwin64", "linux64", "win64"]
print(fmu_units.build_fmu("Everything.mo", {"gain": 1.5, "n": 3.0}, platforms=platforms))"""
    own = {"STEAMCOSIM_CACHE": "cache à part", "PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"}
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=elsewhere, env=os.environ | own, encoding="utf-8"
    )
    again = elsewhere / printed.strip()
    assert again.is_relative_to(elsewhere)
    assert again.read_bytes() == complete.read_bytes()
    with zipfile.ZipFile(again) as archive:
        assert not [name for name in names_in(again) if bytes(cache_root()) in archive.read(name)]


def test_an_unknown_platform_is_refused(model):
    with pytest.raises(ModelError, match=r"no platform 'win32'. Choose from linux64, win64, dar"):
        build_fmu(model, platforms=["linux64", "win32"])


def test_a_python_unit_says_what_it_needs_and_refuses_what_it_cannot_have(write):
    path = write(
        "units.py",
        """import numpy
from fmu_units import Output, PythonUnit

class First(PythonUnit):
    y: float = Output(0.0)

    def step(self, time, dt):
        self.y = float(numpy.sin(time))

class Second(First):
    z: float = Output(0.0)
""",
    )
    fmu = build_fmu(path, class_name="Second", platforms=["all"])
    assert validate_fmu(str(fmu)) == []
    assert [name.split("/")[1] for name in names_in(fmu, "binaries/")] == ["linux64", "win64"]
    assert "documentation/licenses/license.txt" in names_in(fmu)
    needs = zipfile.Path(fmu, "documentation/externalDependencies.html").read_text("utf-8")
    assert "CPython" in needs and "numpy" in needs
    with pytest.raises(ModelError, match=r"no binary for darwin64. Build it for linux64 or win64"):
        build_fmu(path, class_name="Second", platforms=["win64", "darwin64"])
