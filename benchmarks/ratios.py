"""What each speed benchmark gives."""

from typing import NamedTuple


class Ratio(NamedTuple):
    """Our cost beside another, and the largest part of that which ours may be."""

    work: str
    ours: float
    other: str
    theirs: float
    unit: str
    most: float

    @property
    def holds(self) -> bool:
        return self.ours <= self.most * self.theirs

    def __str__(self) -> str:
        part = self.ours / self.theirs
        ratio = f"1/{1 / part:.3g} of it" if part < 1 else f"{part:.3g} times it"
        target = f"1/{1 / self.most:.3g}" if self.most < 1 else f"{self.most:g}"
        return (
            f"{self.work}: {self.ours:.3g} {self.unit}; {self.other}: {self.theirs:.3g}; "
            f"{ratio} (target: at most {target}){'' if self.holds else '  MISSED'}"
        )
