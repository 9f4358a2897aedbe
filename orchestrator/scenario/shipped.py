"""The scenarios that come with the package."""

import os
from pathlib import Path

from orchestrator.errors import InputError
from orchestrator.scenario.sources import KINDS
from orchestrator.text import quoted, suggest


def shipped_folder() -> Path:
    package = Path(__file__).parents[1]
    in_wheel = package / "scenarios"
    return in_wheel if in_wheel.is_dir() else package.parent / "scenarios"


def shipped_scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped_folder().glob("*.toml"))}


def find_scenario(scenario: str | os.PathLike[str]) -> Path:
    """A file of that name comes before a shipped scenario."""
    if not isinstance(scenario, str | os.PathLike) or "\n" in (text := os.fspath(scenario)):
        raise InputError("a scenario is given by the path of its file, or a shipped one's name")
    if key := next((key for key, end in KINDS.items() if end and text.lower().endswith(end)), None):
        raise InputError(
            f"{quoted(text, 300)} is one unit, not a scenario. Name it in a scenario, under "
            f"[units.NAME] as {key} = ...; `steamcosim new` gives a scenario to start from."
        )
    for candidate in (text, f"{text}.toml"):
        if os.path.isfile(candidate):  # noqa: PTH113 (unlike Path's, it takes any text)
            return Path(candidate)
    shipped = shipped_scenarios()
    if text in shipped:
        return shipped[text]
    if os.path.isdir(text):  # noqa: PTH112
        is_run = Path(text, "summary.json").is_file()
        mend = "`replay` runs a run folder again." if is_run else "Name a scenario's .toml file."
        raise InputError(f"{quoted(text, 300)} is a folder. {mend}")
    folder = Path(text).parent
    beside = [str(path) for path in folder.glob("*.toml")] if os.path.isdir(folder) else []  # noqa: PTH112
    hint = suggest(text, [*beside, *shipped], "scenarios")
    raise InputError(f"there is no file or shipped scenario {quoted(text, 300)}. {hint}")
