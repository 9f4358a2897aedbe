"""Local times: through the changes to and from summer time, and against other clocks."""

from datetime import UTC, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from orchestrator.errors import InputError
from orchestrator.tables.grid import Integers
from orchestrator.tables.options import Warn

DAY = 86_400
MICRO = 1_000_000
EPOCH = datetime(1970, 1, 1)
_HOUR = 3600 * MICRO
_QUARTER = _HOUR // 4
# One zone for each widespread rule of when the clocks change.
_USUAL_ZONES = (
    "Europe/Berlin",
    "Europe/London",
    "Europe/Helsinki",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
    "America/Santiago",
    "Asia/Jerusalem",
    "Africa/Cairo",
)
_MOST_SUSPECTS = 2000


def moment(wall: int) -> datetime:
    return EPOCH + timedelta(microseconds=int(wall))


def _offsets(zone: tzinfo, wall: int) -> tuple[int, int]:
    """Before and after a change. They differ only in an hour that is skipped or repeated."""
    before, after = (zone.utcoffset(moment(wall).replace(fold=fold)) for fold in (0, 1))
    assert before is not None and after is not None
    return before // timedelta(microseconds=1), after // timedelta(microseconds=1)


def zone_shown(wall: Integers) -> tuple[ZoneInfo, int] | None:
    """A zone whose clocks change just where the log skips or repeats an hour, and that row."""
    steps = np.diff(wall)
    forward = steps[steps > 0]
    usual = np.median(forward) if len(forward) else 0
    repeats = (steps > -_HOUR - 1) & ((steps < 0) | ((steps == 0) & (usual == _HOUR)))
    skips = (steps > _HOUR) & (steps <= _HOUR + 5 * usual) & (steps > 1.5 * usual)
    for row in np.flatnonzero(repeats | skips)[:_MOST_SUSPECTS].tolist():
        before, after = wall[row : row + 2].tolist()
        for zone in map(ZoneInfo, _USUAL_ZONES):
            ends = [_offsets(zone, time) for time in (before, after)]
            if repeats[row]:
                fits = ends[1][0] > ends[1][1]
            else:
                fits = ends[0][0] == ends[0][1] < ends[1][0] == ends[1][1] and usual <= _HOUR
            if fits:
                return zone, row + 1
    return None


def zone_offsets(
    wall: Integers, zone: tzinfo, lines: Integers, source: str, warn: Warn
) -> Integers:
    """How far each local time is ahead of UTC. The rows run from the oldest to the newest."""
    quarters, rows = np.unique(wall // _QUARTER, return_inverse=True)
    first, second = np.array([_offsets(zone, x * _QUARTER) for x in quarters.tolist()]).T
    if (skipped := (first < second)[rows]).any():
        row = skipped.argmax()
        raise InputError(
            f"{source}:{lines[row]}: the clocks in {zone} skipped {moment(wall[row])}. Check "
            'timezone; for a clock that is never changed, set timezone = "UTC" or "+01:00".'
        )
    offsets: Integers = first[rows]
    repeated = np.flatnonzero((first > second)[rows])
    for night in np.split(repeated, np.flatnonzero(abs(np.diff(wall[repeated])) > 2 * _HOUR) + 1):
        steps = np.diff(wall[night])
        if (steps < 0).any():
            later = night[(steps < 0).argmax() + 1 :]
        elif (steps == 0).any():  # an hourly log, or one sorted by its local times
            later = night[1:][steps == 0]
        else:
            later = night if 0 in night else night[:0]
            if len(night) and night[0] > 0 and night[-1] < len(wall) - 1:
                warn(
                    f"{source}:{lines[night[0]]}: {moment(wall[night[0]])} came twice in {zone}, "
                    "but the log has that hour once. It is taken for the first."
                )
        offsets[later] = second[rows[later]]
    return offsets


def on_day_of(other: datetime, time: datetime) -> datetime:
    """Where only one of the two has a date, they are taken to be of the same day."""
    if (time.date() == EPOCH.date()) == (other.date() == EPOCH.date()):
        return time
    return datetime.combine(other.date(), time.timetz())


def microseconds_between(early: datetime, late: datetime, zone: tzinfo | None) -> int:
    """A time that states no zone is in `zone`, or else on the other's clock."""
    zone = zone or early.tzinfo or late.tzinfo or UTC
    one, other = (
        x.replace(tzinfo=x.tzinfo or zone) - EPOCH.replace(tzinfo=UTC) for x in (early, late)
    )
    return (other - one) // timedelta(microseconds=1)


def seconds_between(early: datetime, late: datetime) -> float:
    return microseconds_between(early, on_day_of(early, late), None) / MICRO
