"""Logs in the layouts of historians, loggers and spreadsheets. The data are invented."""

from datetime import datetime, time
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest
from pyarrow import field, float64, parquet, schema, table

import orchestrator

A, B = "2026-03-17 06:00:00", "2026-03-17 06:01:30"


def signals(frame):
    """Each column's samples, under its name and unit."""
    assert frame.attrs["warnings"] == []
    return {
        f"{name} [{unit}]": frame[["time", name]].dropna().to_numpy().tolist()
        for name, unit in list(frame.attrs["units"].items())[1:]
    }


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("Zeit/min", 0, 1.5),
        ("t/min", 0, 1.5),
        ("Zeit [Minuten]", 0, 1.5),
        ("elapsed_time_min", 0, 1.5),
        ("timeHours", 0, 0.025),
        ("time_us", 0, 9e7),
        ("millis", 0, 90_000),
        ("t_stamp", 1773727200000, 1773727290000),
        ("time", "0.0D+00", "9.0D+01"),
        ("time", "Tue Mar 17 06:00:00 CET 2026", "Tue Mar 17 06:01:30 CET 2026"),
        ("time", "Tue Mar 17 2026 06:00:00 GMT+0100 (CET)", "Tue Mar 17 2026 05:01:30 GMT+0000"),
        ("time", "March 1st 2026 @ 23:59:00.000", "March 2nd 2026 @ 00:00:30.000"),
        ("time", "17MAR2026:06:00:00", "17MAR2026:06:01:30"),
        ("time", "DT#2026-03-17-06:00:00", "DT#2026-03-17-06:01:30"),
        ("time", "2026-03-17_06-00-00", "2026-03-17_06-01-30"),
        ("time", "23:59:00 17/03/2026", "00:00:30 18/03/2026"),
        ("time", "2026-03-17 오전 11:59:00", "2026-03-17 오후 12:00:30"),
        ("time", "23:59:00", "1.00:00:30"),
        ("Period", f"{A} - {B}", f"{B} - 2026-03-17 06:03:00"),
        ("Period", "06:00:00-06:01:30", "06:01:30-06:03:00"),
        ("Year;Month;Day;Hour;Minute;Second", "2026;3;31;23;59;0", "2026;4;1;0;0;30"),
        ("Jahr;Monat;Tag;Uhrzeit", "26;3;31;23:59:00", "26;4;1;00:00:30"),
        ("Date;Hour;Min;Sec", "31.03.2026;23;59;0,5", "01.04.2026;0;0;30,5"),
        ("Day;Hour;Minute;Second", "1;23;59;0", "2;0;0;30"),
        ("Date;Time", "17.03.2026;06:00:00", ";06:01:30"),
        ("Timestamp;Elapsed [s]", "17.03.2026;0", "17.03.2026;90"),
    ],
)
def test_ninety_seconds(read, heading, first, second):
    frame = read(f"{heading};x\n{first};1\n{second};2\n")
    assert signals(frame) == {"x []": [[0, 1], [90, 2]]}


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("Date,Time,Millitm,x\n3/17/26,6:00:00 AM,5,1\n3/17/26,6:00:00 AM,255,2", [0, 0.25]),
        ("Date,Time,x\n17.03.2026,14:45-15:00,1\n17.03.2026,15:00-15:15,2", [0, 900]),
        ("Time,x\n17.03.2026 06:00-06:15,1\n17.03.2026 06:15-06:30,2", [0, 900]),
        ("Date,Hour,x\n2026-03-17,24,1\n2026-03-18,1,2", [0, 3600]),
        ("Hour,Min,Max\n1,5,7\n2,3,9", [3600, 7200]),
        (f"Time,Hour,Minute\n{A},6,0\n{B},6,1", [0, 90]),
        (f"time,mS,x\n{A},500,1\n{B},700,1", [0, 90]),
        ("Week\ntime,x\n0,1\n1,2", [0, 1]),
        ("Month,3,\nDay,Hour,x\n1,23,1\n2,0,1", [0, 3600]),
        ("time,t\n0,20\n0,21\n1,22", [0, 0, 1]),
    ],
)
def test_columns_and_dashes_that_may_be_parts_of_the_time(read, text, times):
    assert read(text)["time"].tolist() == times


@pytest.mark.parametrize(
    "text",
    [
        "t/s,steam/(t/h),p/bar\n0,1.5,8\n90,2,-9",
        "time,steam [t/h] (sensor 3),p [bar]\n'0,'1.5,+ 8\n'90,'2,- 9",
        '"#1",,\ntime,"steam, t/h (S/N: 12)",p (bar)\n0,1.5,8\n90,2,(9.0)',
        "time;steam [t/h];p [bar]\n0;1,5;8\n90;2;9,0-",
        "min,t/h,bar\nTime,steam,p\n0,1.5,8\n1.5,2,-9",
        "Unit,t/h,bar\nDescription,Main line,Drum\nTime,steam,p\n0,1.5,8\n90,2,-9",
        f"Tag,steam,p\nUnits,t/h,bar\nLow,0,-10\nHigh,20,16\n{A},1.5,8\n{B},2,-9",
        '"Boiler" house\n"time,steam [t/h],p [bar]"\n"0,1.5,8"\n"90,2,-9"',
        '"Boiler" house\ntime,steam [t/h],p [bar]\n="0",="1.5",8\n="90",="2",-9',
        "time,steam [t/h],p [bar];;\n0,1.5,8;;\n90,2,-9;;",
        f"'time','steam [t/h]','p [bar]'\n'{A}',1.5,8\n'{B}',2,-9",
        f"Date Time steam [t/h] p [bar]\n{A} 1.5 8\n{B} 2 -9",
        "Data Source,Time,Value,Unit\n"
        f"steam,{A},1.5,t/h\nsteam,{B},2,t/h\np,{A},8,bar\np,{B},-9,bar",
        "time,tag,value,unit\n,,-,\n0,steam,1.5,t/h\n0,p,8,bar\n90,steam,2,t/h\n90,p,-9,bar",
    ],
)
def test_two_signals(read, text):
    assert signals(read(text)) == {
        "steam [t/h]": [[0, 1.5], [90, 2]],
        "p [bar]": [[0, 8], [90, -9]],
    }


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("time,steam_kg_h,p_barg,T_C,pump_A,run_min\n0,1,1,1,1,1",
         ["steam_kg_h [kg/h]", "p_barg [barg]", "T_C [°C]", "pump_A []", "run_min []"]),
        ("time,boiler/p,T/K,flow (FT101),flow (avg),p [PV],on [0/1]\n0,1,1,1,1,1,1",
         ["boiler/p []", "T [K]", "flow FT101 []", "flow avg []", "p PV []", "on []"]),
        ("time,a [oC],b [KPPH],c [barü],d [µS/cm],e [MMBtu/h]\n0,1,1,1,1,1",
         ["a [°C]", "b [klb/h]", "c [barg]", "d [µS/cm]", "e [MBtu/h]"]),
        ("Time,B1,,B2,,T [K]\n,flow,p,flow,p\n,t/h,bar,t/h,bar\n0,1,2,3,4,5",
         ["B1 flow [t/h]", "B1 p [bar]", "B2 flow [t/h]", "B2 p [bar]", "T [K]"]),
        (",B1,,B2\nTime,flow,p,flow,p\n0,1,2,3,4",
         ["B1 flow []", "B1 p []", "B2 flow []", "B2 p []"]),
        ("Time [s]   Steam flow [t/h]   Drum level\n0   1   2",
         ["Steam flow [t/h]", "Drum level []"]),
        ("time,what,value\n0,a,1\n1,b,8\n2,a,2\n3,b,9", ["a []", "b []"]),
        ("time,value,phase\n0,1,heat\n1,8,hold\n2,2,heat\n3,9,hold", ["value []"]),
        (",L1,L2\ntime,a,b\n0,1,2", ["a []", "b []"]),
        ("id,time,value\n1,0,5\n2,1,5\n3,2,5", ["id []", "value []"]),
        ("time,pump status,steam quality\n0,running,0.9\n1,stopped,1",
         ["pump status []", "steam quality []"]),
    ],
)  # fmt: skip
def test_names_and_units(read, text, names):
    assert list(signals(read(text))) == names


def test_lakhs_and_accents_as_a_mac_stores_them(read):
    frame = read('time,de\u0301bit\n0,"1,20,000.5"', units={"d\xe9bit": "kg/h"})
    assert signals(frame) == {"de\u0301bit [kg/h]": [[0, 120_000.5]]}


@pytest.mark.parametrize(
    ("headings", "good", "bad"),
    [
        ("x,status", "Normal", "Bad"),
        ("x,Flag", "", "Uncertain"),
        ("x,StatusCode", "Good", "BadCommunicationError"),
        ("x,Questionable", "FALSE", "TRUE"),
    ],
)
def test_a_condemned_sample_is_never_used(read, refusal, headings, good, bad):
    text = f"time,{headings}\n0,1,{good}\n1,0,{bad}\n2,3,{good}"
    assert f":3: column 'x': the sample's quality is '{bad}'" in refusal(text)
    assert read(text, bad_samples="bridge")["x"].dropna().tolist() == [1, 3]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,tag,value,Validity\n0,x,1,1\n1,x,0,0", ":3: the 'Validity' of 'x' changes from '1'"),
        ("time,x\n0.25,1\n0.250694444,2", 'time_unit = "d"'),
    ],
)
def test_what_cannot_be_known_is_said(read, text, words):
    (warning,) = read(text).attrs["warnings"]
    assert words in warning


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time a b\n0 1 2\n1 2\n2 1 2", ":3: the row has fewer cells"),
        ("time,0,60\nsteam,1,2", ":1: the times run along a row"),
        ("No,Run time [min],x\n1,0,1", 'time = "Run time"'),
        (f"time,x\n06:00:00,1\n{A},2\n{B},3", ":2: column 'time'"),
        (
            "time,x\n" + "".join(f"2026-03-17 0{n}:00-0{n + 1}:00,1\n" for n in range(4)),
            "intervals",
        ),
        ("<html><table><tr><td>time</td></tr></table></html>", "HTML or XML"),
        ('[{"time": 0, "x": 1}]', "this is JSON"),
    ],
)
def test_refusals_name_the_true_cause(refusal, text, words):
    assert words in refusal(text)


def test_a_workbooks_formats_give_units_and_a_clock_past_midnight(tmp_path):
    book = openpyxl.Workbook()
    for row in (["time", "steam"], [time(23), 1], [datetime(1900, 1, 1, 1), 2.5]):
        book.active.append(row)
    for cell in ("B2", "B3"):
        book.active[cell].number_format = '0.0\\ "t/h"'
    book.save(tmp_path / "log.xlsx")
    frame = orchestrator.read_table(tmp_path / "log.xlsx")
    assert signals(frame) == {"steam [t/h]": [[0, 1], [7200, 2.5]]}


def test_parquet_gives_units_by_metadata_or_by_a_second_level(tmp_path):
    path, expected = tmp_path / "log.parquet", {"p [bar]": [[0, 1.8], [60, 2.5]]}
    units = {"time": "min", "p": "bar"}
    fields = schema(field(x, float64(), metadata={"unit": unit}) for x, unit in units.items())
    parquet.write_table(table([[0, 1], [1.8, 2.5]], schema=fields), path)
    assert signals(orchestrator.read_table(path)) == expected
    values = {("p", "bar"): [Decimal("1.800"), Decimal("2.500")]}
    pd.DataFrame(values, pd.Index([0, 60], name="time")).to_parquet(path)
    assert signals(orchestrator.read_table(path)) == expected
