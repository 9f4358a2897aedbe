import pytest

from orchestrator.cli import main

MODEL = """
model Store "A content that tends to feed / (leak * share)"
  parameter Real leak(unit = "1/s", min = 0) = 0.5, share(unit = "1") = 1, colour = 1;
  parameter Real m_start(unit = "kg") = 4;
  parameter Integer parts(min = 1) = 1;
  parameter Boolean sealed = false;
  input Real feed(start = 0, unit = "kg/s");
  output Real m(start = m_start, fixed = true, unit = "kg"), m_flow(unit = "kg/s");
  output Real m_total(start = 0, fixed = true, unit = "kg");
equation
  if sealed then m_flow = 0; else m_flow = leak * share * m / parts; end if;
  der(m) = feed - m_flow;
  der(m_total) = m_flow;
  assert(m < 100, "it overflows");
end Store;
"""
# With no feed, m = m_start exp(-leak t).
PLANT = """
format = 1
[parameters]
least = "1 kg"
parts = 1
[run]
stop = 4
output_interval = 0.1
tolerance = 1e-6
[units.store]
modelica = "Store.mo"
set = { parts = "parts" }
[[rules]]
name = "half gone"
when = "store.m <= 2 kg"
set = { store.feed = 0 }
[[checks]]
name = "some is left"
always = "store.m >= least"
"""


@pytest.fixture(scope="session")
def model_file(tmp_path_factory):
    """One path for all tests, so that they share its builds."""
    path = tmp_path_factory.mktemp("studies") / "Store.mo"
    path.write_text(MODEL)
    return path


@pytest.fixture
def plant(write, model_file):
    def with_text(text="", name="plant.toml"):
        return write(name, PLANT.replace("Store.mo", model_file.as_posix()) + text)

    return with_text


@pytest.fixture
def steamcosim(capsys):
    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return call


@pytest.fixture
def no_plots(monkeypatch):
    """They would take longer than the cases."""
    monkeypatch.setattr("orchestrator.studies.sweeping._Sweep.plots", lambda *_: {})
