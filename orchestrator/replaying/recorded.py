"""A run folder, opened to be run again."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from orchestrator.errors import InputError
from orchestrator.keeping.environment import versions
from orchestrator.keeping.reading import Kept, read_json, reading
from orchestrator.results.folder import KEPT, MANIFEST, SCENARIO, SUMMARY
from orchestrator.scenario import Scenario
from orchestrator.scenario.document import Entry
from orchestrator.scenario.loading import Notify, check_document
from orchestrator.scenario.sources import Products


class Recorded:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        with reading(folder):
            if not (folder / SUMMARY).is_file():
                raise InputError(
                    f"{folder} is not a run folder: it has no {SUMMARY}. "
                    "Name a folder that `steamcosim run` wrote."
                )
            if not (folder / KEPT / MANIFEST).is_file():
                raise InputError(
                    f"{folder} cannot be run again: it has no {KEPT}/{MANIFEST}. "
                    "Copy a run folder whole."
                )
        with reading(folder / SUMMARY):
            self.summary: dict[str, Any] = read_json(folder / SUMMARY)
            self.status = str(self.summary["status"])
            self.verdicts = {check["name"]: check["passed"] for check in self.summary["checks"]}
            self.fused_units = set(self.summary["fused"])
            self._versions = dict(self.summary["versions"])
            self._original = Path(self.summary["scenario"])
        self.kept = Kept(folder / KEPT)

    @property
    def broke_off(self) -> bool:
        """Whether it ended for a reason that a replay will not meet."""
        return self.status in ("running", "interrupted")

    def other_versions(self) -> list[str]:
        """How the run's release and platform differ from these."""
        return [
            f"{name} {was}, now {versions()[name]}"
            for name, was in self._versions.items()
            if versions().get(name, was) != was
        ]

    def scenario(self, notify: Notify) -> Scenario:
        return self.variant(self.kept.document(), self.kept.changes, self.kept.products(), notify)

    def variant(
        self, document: Entry, changes: Mapping[str, Any], products: Products, notify: Notify
    ) -> Scenario:
        scenario = check_document(self.kept.folder / SCENARIO, document, changes, notify, products)
        return replace(scenario, path=self._original)
