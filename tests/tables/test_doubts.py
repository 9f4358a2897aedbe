"""What a file leaves in doubt gets a message with its line, and an option that settles it."""

import gzip

import pytest

from orchestrator.tables import delimited

DAY = "2026-03-17 06:"
STEADY = "time,x\n" + "".join(f"{DAY}{minute:02},1\n" for minute in (0, 1, 2, 3, 4, 30, 31))


@pytest.mark.parametrize(
    ("text", "message", "option", "rows"),
    [
        *(
            (
                f"time,x\n0,1.5\n1,{bad}\n2,3",
                f":3: column 'x': {cause}",
                "bad_samples",
                [[0, 1.5], [2, 3]],
            )
            for bad, cause in [
                ("", "the cell is empty"),
                *((x, f"'{x}' is a bad") for x in ("I/O Timeout", "NaN", "inf", "1e999", "#N/A")),
                *((x, f"'{x}' is a bad") for x in ("1.20.300", "1e")),
                *((x, f"'{x}' is a bad") for x in ("Off", "<0.1", "2 bar", "1_0", "1.2.3", "2*")),
            ]
        ),
        (
            "time,x\nBad,7\n1,2\n2,3",
            ":2: column 'time': 'Bad' is no time",
            "bad_samples",
            [[1, 2], [2, 3]],
        ),
        (
            "time,x\n0,1\n,2\n2,3",
            ":3: column 'time': the row has no",
            "bad_samples",
            [[0, 1], [2, 3]],
        ),
        ("time,x\n0,1\n1,2\n2o,3", ":4: column 'time': '2o'", "bad_samples", [[0, 1], [1, 2]]),
        (
            "time,x,Quality\n0,1,Good\n1,0,Bad",
            ":3: column 'x': the sample's quality",
            "bad_samples",
            [[0, 1]],
        ),
        ("time,tag,value,status\n0,x,1,192\n1,x,0,24", ":3: column 'x'", "bad_samples", [[0, 1]]),
        (
            "time;x\n0;1,800\n1;9,250",
            ":2: column 'x': '1,800' may mean",
            "decimal",
            [[0, 1.8], [1, 9.25]],
        ),
        ("time;x\n0;1.800", ":2: column 'x': '1.800' may mean 1.8 or 1800", "decimal", [[0, 1800]]),
        (
            "time,x\n0,1\n2,3\n1,2\n3,4",
            ":4: the time is out of order",
            "sort",
            [[0, 1], [1, 2], [2, 3], [3, 4]],
        ),
        ("x,k\n5,0\n6,1", ":1: no column holds timestamps", "time", [[0, 5], [1, 6]]),
        ("time,x [tons/hr]\n0,1", ":1: column 'x': 'tons' may be metric", "units", [[0, 1]]),
        ("time,x [bar]\ns,kPa\n0,1", ":2: column 'x' is both in bar and in kPa", "units", [[0, 1]]),
        ("time,x\n,furlongz\n0,2", ":2: column 'x': unknown unit", "units", [[0, 2]]),
        (
            "time,x\n46098.25,1\n46098.5,2",
            ":2: the time 46098.25 may",
            "time_unit",
            [[0, 1], [21600, 2]],
        ),
        ("time~x\n0~1", ":1: there is only one column", "separator", [[0, 1]]),
    ],
)
def test_an_error_names_the_option_that_settles_it(read, refusal, text, message, option, rows):
    settling = {"bad_samples": "bridge", "decimal": ",", "sort": True, "time": "K"}
    settling |= {"units": {"x": "bar"}, "time_unit": "d", "separator": "~"}
    found = refusal(text)
    assert message in found and option in found
    frame = read(text, **{option: settling[option]})
    assert frame.to_numpy().tolist() == rows
    assert len(frame.attrs["warnings"]) == (option == "bad_samples")


@pytest.mark.parametrize(
    ("text", "message", "options", "values"),
    [
        (STEADY, ":7: column 'x': a gap of 1560 s", {"max_gap": "1560 s"}, [1] * 7),
        ('time,x\n0,"1,800"\n1,0', ":2: column 'x': '1,800'", {"decimal": "."}, [1800, 0]),
        ("time;x\n0;1.800\n1;900", ":2: column 'x': '1.800'", {"decimal": ","}, [1800, 900]),
        ("time\tx\n0\t1.825\n1\t2.125", ":2: column 'x'", {"decimal": "."}, [1.825, 2.125]),
    ],
)
def test_a_warning_names_the_option_that_ends_it(read, text, message, options, values):
    doubted, settled = read(text), read(text, **options)
    (warning,) = doubted.attrs["warnings"]
    assert message in warning and f"{next(iter(options))} = " in warning
    assert doubted["x"].tolist() == settled["x"].tolist() == values
    assert not settled.attrs["warnings"]


def test_a_gap_over_the_stated_one_is_an_error(refusal):
    assert ":7: column 'x': a gap of 1560 s" in refusal(STEADY, max_gap="5 min")


def test_a_typed_schedule_has_no_gaps(read):
    assert not read("time,x\n0,1\n10,2\n600,2\n610,0\n7200,0").attrs["warnings"]


def test_a_stand_in_for_a_bad_sample(read):
    text = "time,x\n0,1\n1,-9999\n2,3"
    assert "bad_values = [-9999.0]" in read(text).attrs["warnings"][0]
    assert read(text, bad_values=[-9999], bad_samples="bridge")["x"].tolist() == [1, 3]


def test_a_slow_instrument_among_fast_ones(read):
    frame = read("time,x,y\n0,1,5\n1,1,\n2,1,\n3,1,6\n4,1,")
    assert frame.dropna()["time"].tolist() == [0, 3]
    assert ":3: column 'y' is empty in 3 of 5 rows" in frame.attrs["warnings"][0]


def test_another_column_or_a_late_row_shows_the_decimal_mark(read):
    assert read("time;x;y\n0;1.800;0,5")["x"][0] == 1800
    rows = "".join(f"{n};1,{n:03}\n" for n in range(1000))
    assert read(f"time;x\n{rows}1000;2,5")["x"][1] == 1.001


def test_lines_are_counted_alike_in_a_long_file(refusal, monkeypatch):
    rows = [f"{n},{n},ok" for n in range(60)]
    rows[5], rows[20], rows[30], rows[50] = '5,5,"two\nlines"', "", "# note", "50,Bad,ok"
    monkeypatch.setattr(delimited, "PIECE", 100)
    assert ":53: column 'x'" in refusal("time,x,remark\n" + "\n".join(rows))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "a row of headings and at least one of values"),
        ("time,x\n", "at least one of values"),
        ("time,x\ns,bar\n", "at least one of values"),
        ("Boiler house trend\nCreated: 2026-03-18\ntime,x\n,t/h", ":3: no times stand below"),
        ("0,1\n1,2", ":1: the values need a row of headings"),
        ("time,x\n0,1,5", ":2: the row has 3 cells"),
        ("time;x\n1;0;1,5", ":2: the row has 3 cells"),
        ("time,a,b\n0,1,2\n1,2,3\ntime,b,a\n2,5,6", ":4: another table begins here"),
        (f"time,x\n{DAY}00+99:00,1", ":2: column 'time'"),
        ("time,x,x\n0,1,2", "two columns are named 'x'"),
        ("T [K],x\n300,1", ":1: no column holds timestamps"),
        ('time,x\n0,"1\n1,2\n', ":2: this is not valid CSV"),
        ("time,x\nmorning,1\nnoon,2", ":1: no times stand below"),
        (f"time,x\n{DAY}00Z,1\n{DAY}01,2", ":3: some timestamps state their time zone"),
        (f"time,x\n{DAY}00,1\n{DAY}00,2\n{DAY}00,3", ":3: column 'x': most rows have the same"),
        (f"time,x\n{DAY}00,1\n{DAY}61,2\n{DAY}02,2", ":3: column 'time'"),
        ("time,tag,value,unit\n0,p,1,bar\n1,p,100,kPa", "both in bar and in kPa"),
        (b"PK\x03\x04 cut short", "cannot be read as an xlsx workbook"),
        (b"PAR1\x15 cut short", "cannot be read as a Parquet file"),
        (b"\xd0\xcf\x11\xe0", "Save it as plain xlsx"),
        (gzip.compress(b"time,x\n0,1", mtime=0), "Unpack it"),
    ],
)
def test_what_no_option_mends(refusal, content, message):
    assert message in refusal(content)
