"""Each platform's binary, and the sources for all other platforms."""

import re
import shutil
import subprocess

import lief
import pytest
from support import hosts

from fmu_units import build_fmu
from fmu_units.toolchain import fmi_headers

HEADER = (fmi_headers() / "fmi2Functions.h").read_text("utf-8")
FUNCTIONS = set(re.findall(r"fmi2FullName\((fmi2\w+)\)", HEADER))


@pytest.fixture(scope="module")
def trial(complete):
    return hosts.Trial(complete, 4.0, values={"u": 0.4, "enabled": True})


@pytest.fixture(scope="module")
def in_wine():
    with hosts.wine() as run:
        yield run


def test_the_linux_binary_needs_only_an_old_glibc(contents):
    binary = lief.ELF.parse(contents / "binaries/linux64/Everything.so")
    assert binary.header.machine_type == lief.ELF.ARCH.X86_64
    assert {symbol.name for symbol in binary.exported_symbols} == FUNCTIONS
    assert set(binary.libraries) <= {"libc.so.6", "libm.so.6"}
    needs = binary.symbols_version_requirement
    versions = [one.name for need in needs for one in need.get_auxiliary_symbols()]
    assert max([int(part) for part in name[6:].split(".")] for name in versions) <= [2, 17]


def test_the_windows_binary_needs_only_the_system(contents):
    binary = lief.PE.parse(contents / "binaries/win64/Everything.dll")
    assert binary.header.machine == lief.PE.Header.MACHINE_TYPES.AMD64
    assert {entry.name for entry in binary.get_export().entries} == FUNCTIONS
    assert {library.name for library in binary.imports} == {"ucrtbase.dll", "ntdll.dll"}


def test_the_macos_binary_serves_both_processors(contents):
    universal = lief.MachO.parse(contents / "binaries/darwin64/Everything.dylib")
    is_sound, fault = lief.MachO.check_layout(universal)
    assert is_sound, fault
    intel, arm = universal
    kinds = lief.MachO.Header.CPU_TYPE
    assert (intel.header.cpu_type, arm.header.cpu_type) == (kinds.X86_64, kinds.ARM64)
    assert arm.has_code_signature  # Apple's processors run nothing that is unsigned
    for part in (intel, arm):
        assert part.header.file_type == lief.MachO.Header.FILE_TYPE.DYLIB
        assert part.fat_offset % 16384 == 0
        exported = {symbol.name[1:] for symbol in part.exported_symbols}
        assert exported - {"__dso_handle", "_mh_dylib_header"} == FUNCTIONS
        libraries = {library.name for library in part.libraries}
        assert libraries == {"@rpath/Everything.dylib", "/usr/lib/libSystem.B.dylib"}


def test_the_complete_fmu_runs_in_every_host(trial):
    hosts.assert_runs_everywhere(trial)


def test_windows_matches_linux(trial, in_wine):
    vessel = build_fmu("EquilibriumAccumulator", {"volume": 4}, platforms=["linux64", "win64"])
    for one in (trial, hosts.Trial(vessel, 512.0, values={"m_flow_draw": 0.2})):
        hosts.assert_agree(one, in_wine(one), hosts.in_c_host(one), 1e-9)


def test_windows_prints_the_numbers_of_a_message(complete, in_wine):
    with pytest.raises(AssertionError, match=r"at t = 0.25 s: 5 °C too warm at z = 0\.8\d{6}"):
        in_wine(hosts.Trial(complete, 4.0, values={"limit": 0.25}))


def test_the_sources_compile_with_gcc_alone(trial):
    hosts.assert_agree(trial, hosts.from_sources(trial), hosts.in_c_host(trial), 1e-9)


def test_every_external_name_in_the_sources_has_the_prefix(contents, tmp_path):
    """Then two FMUs link into one program. FMPy's header ignores the prefix, so put it back."""
    headers = shutil.copytree(fmi_headers(), tmp_path / "headers")
    glued = """#define GLUE(a, b) a ## b
#define EXPAND(a, b) GLUE(a, b)
#define fmi2FullName(name) EXPAND(FMI2_FUNCTION_PREFIX, name)"""
    (headers / "fmi2Functions.h").write_text(
        HEADER.replace("#define fmi2FullName(name) name", glued)
    )
    sources = sorted((contents / "sources").glob("*.c"))
    subprocess.run(["gcc", "-r", f"-I{headers}", *sources, "-o", "all.o"], cwd=tmp_path, check=True)
    command = ["nm", "--defined-only", "--extern-only", "-j", tmp_path / "all.o"]
    names = set(subprocess.check_output(command, text=True).split())
    assert names > {f"Everything_{name}" for name in FUNCTIONS}
    assert [name for name in names if not name.startswith("Everything_")] == []
