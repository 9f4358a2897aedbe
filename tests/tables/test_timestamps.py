"""Dates, zones and clock changes."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import orchestrator

STYLES = [
    "%Y-%m-%d %H:%M:%S",
    "%Y-%m-%dT%H:%M:%S.%fZ",
    "%Y/%m/%d %H:%M:%S +0530",
    "%Y%m%dT%H%M%S",
    "%Y年%m月%d日 %H:%M:%S",
    "%d.%m.%Y %H:%M:%S,000",
    "%d.%m.%Y %H.%M.%S",
    "%d-%b-%y %H:%M:%S",
    "%a, %d %b %Y %H:%M:%S GMT",
    "%B %d, %Y %I:%M:%S %p",
    "%m/%d/%Y %I:%M:%S %p",
    "%d/%m/%y %H:%M:%S",
]


def log(*stamps):
    return "time;x\n" + "".join(f"{stamp};{row}\n" for row, stamp in enumerate(stamps))


@settings(max_examples=80)
@given(
    st.datetimes(datetime(2001, 1, 1), datetime(2040, 1, 1)),
    st.sampled_from([1, 60, 3600, 86_400, 40 * 86_400]),
    st.sampled_from(STYLES),
    st.booleans(),
)
def test_times_are_right_or_doubted(tmp_path_factory, start, step, style, newest_first):
    stamps = [(start + timedelta(seconds=n * step)).strftime(style) for n in range(5)]
    path = tmp_path_factory.getbasetemp() / "stamps.csv"
    path.write_text(log(*stamps[:: -1 if newest_first else 1]), "utf-8")
    try:
        frame = orchestrator.read_table(path)
    except orchestrator.InputError as error:
        assert "ambiguous" in str(error) and style[2] == "/" and step > 3600
    else:
        assert frame["time"].tolist() == [n * step for n in range(5)]
        assert frame["x"][0] == 4 * newest_first


def test_day_and_month(read, refusal):
    content = log("05/06/2026 08:00", "06/06/2026 08:00")
    message = refusal(content)
    assert ":2: day and month are ambiguous" in message and 'dates = "day-first"' in message
    assert read(content, dates="day-first")["time"][1] == 86_400
    assert read(content, dates="month-first")["time"][1] == 31 * 86_400
    assert read(content.replace("/", "."))["time"][1] == 86_400
    assert read(content + "13/06/2026 08:00;1")["time"][1] == 86_400
    assert ":4: there is no date 31/6/2026" in refusal(content + "31/06/2026 08:00;1")
    assert read(content.replace("time", "Date (mm/dd/yyyy)"))["time"][1] == 31 * 86_400
    assert read(log("26/03/17", "26/03/18"))["time"][1] == 86_400


def test_an_unbroken_log_shows_the_order_of_its_dates(read):
    frame = read(log("06/05/2026 23:59", "06/06/2026 00:00"))
    assert frame["time"][1] == 60
    assert 'dates = "month-first"' in frame.attrs["warnings"][0]


CHANGES = [
    ("Europe/Berlin", datetime(2026, 3, 29, 1, tzinfo=UTC)),
    ("Europe/Berlin", datetime(2026, 10, 25, 1, tzinfo=UTC)),
    ("Europe/London", datetime(2026, 10, 25, 1, tzinfo=UTC)),
    ("America/Chicago", datetime(2026, 3, 8, 8, tzinfo=UTC)),
    ("America/Chicago", datetime(2026, 11, 1, 7, tzinfo=UTC)),
]


@pytest.mark.parametrize(("zone", "change"), CHANGES)
@pytest.mark.parametrize("step", [600, 3600])
@pytest.mark.parametrize("direction", [1, -1])
def test_clock_changes(read, zone, change, step, direction):
    seconds = range(0, 6 * 3600, step)
    local = [(change + timedelta(hours=-3, seconds=x)).astimezone(ZoneInfo(zone)) for x in seconds]

    def reading(style, **options):
        frame = read(
            log(*(f"{x:%Y-%m-%d %H:%M}{x:{style}}" for x in local[::direction])), **options
        )
        assert frame["time"].tolist() == list(seconds)
        assert frame["x"].tolist() == list(range(len(local)))[::direction]
        return frame.attrs["warnings"]

    assert reading("%z") == reading(" %Z") == reading(":%S", timezone=zone) == []
    (warning,) = reading(":%S")
    assert "clock change" in warning and "timezone =" in warning


def test_a_repeated_hour_that_was_sorted(read):
    clocks = ["01:30", "02:00", "02:00", "02:30", "02:30", "03:00"]
    frame = read(log(*(f"2026-10-25 {x}" for x in clocks)), timezone="Europe/Berlin")
    assert frame["time"].tolist() == list(range(0, 10_800, 1800))
    assert frame["x"].tolist() == [0, 1, 3, 2, 4, 5]


def test_a_clock_that_never_changes(read, refusal):
    content = log("2026-03-29 01:30", "2026-03-29 02:30", "2026-03-29 03:30")
    assert read(content)["time"].tolist() == [0, 3600, 7200]
    in_utc = log("2026-03-29 01:00", "2026-03-29 01:30", "2026-03-29 03:00")
    assert read(in_utc.replace("time", "Time (UTC)"))["time"][2] == 7200
    assert ":3: the clocks in Europe/Paris skipped" in refusal(content, timezone="Europe/Paris")


@pytest.mark.parametrize(
    ("suffix", "options", "first"),
    [
        ("", {"start": "2026-03-17 06:10"}, -600),
        ("", {"start": "6:10"}, -600),
        ("", {"start": "10 min"}, -600),
        ("+01:00", {"start": datetime(2026, 3, 17, 5)}, 3600),
        ("+01:00", {"start": "2026-03-17T05:00Z"}, 0),
        ("Z", {"start": "2026-03-17 07:00", "timezone": "Europe/Berlin"}, 0),
        ("", {"start": "2026-03-17T00:00Z", "timezone": "+05:30"}, 1800),
    ],
)
def test_the_start(read, suffix, options, first):
    frame = read(log(f"2026-03-17 06:00{suffix}", f"2026-03-17 07:00{suffix}"), **options)
    assert frame["time"].tolist() == [first, first + 3600]


def test_two_fields_are_hours_unless_told(read):
    content = log("0:00", "1:30")
    assert read(content)["time"][1] == 5400
    assert 'time_unit = "min"' in read(content).attrs["warnings"][0]
    assert read(content, time_unit="min")["time"][1] == 90
    assert read(content.replace("time", "time [mm:ss]"))["time"][1] == 90
    assert read(log("59:58.5", "59:59.0"))["time"][1] == 0.5
    assert read(log("23:00:00", "47:00:00"))["time"][1] == 86_400
