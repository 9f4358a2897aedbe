"""A sound FMU is not blamed for what has happened to its copy in the cache."""

import shutil

import pytest
from support.c_fmus import binary_entry, c_fmu, entries

from fmu_units import ModelError
from orchestrator.caching import checked_folder
from orchestrator.fmu.package import Package


@pytest.mark.parametrize("is_folder", [False, True])
def test_a_lost_or_cut_binary_is_unpacked_again(is_folder, tmp_path, monkeypatch):
    path, name = c_fmu("probe"), binary_entry("probe")
    content = entries("probe")[name]
    if is_folder:
        shutil.unpack_archive(path, path := tmp_path / "probe", "zip")
    monkeypatch.setenv("STEAMCOSIM_CACHE", str(tmp_path / "cache"))
    binary = Package.at(path).unpack()[0] / name
    for damage in (binary.unlink, lambda: binary.write_bytes(content[:100])):
        damage()
        Package.at(path).unpack()
        assert binary.read_bytes() == content


def test_a_damaged_entry_that_cannot_be_removed_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("STEAMCOSIM_CACHE", str(tmp_path))
    (tmp_path / "kind/key").mkdir(parents=True)
    monkeypatch.setattr(shutil, "rmtree", lambda folder, ignore_errors: None)
    with pytest.raises(ModelError, match="key is damaged"):
        checked_folder("kind", "key", lambda folder: None, lambda folder: False)
