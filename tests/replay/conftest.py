import pytest

from orchestrator.cli import main
from orchestrator.replaying import plots


@pytest.fixture
def steamcosim(tmp_path, monkeypatch, capsys):
    """Runs a command line in the test's folder: its status, and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, "".join(capsys.readouterr())

    return call


@pytest.fixture(autouse=True)
def _plot_only_if_asked(request, monkeypatch):
    """Pictures take longer than these plants do."""
    if "pictures" not in request.fixturenames:
        monkeypatch.setattr(plots, "_MOST_PLOTS", 0)


@pytest.fixture
def pictures():
    """A test that names this gets the plots of the differences."""
