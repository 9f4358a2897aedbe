"""One log in the forms that programs and people give it."""

import subprocess
import sys
from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from fmpy.util import write_csv
from hypothesis import given, settings
from hypothesis import strategies as st

import orchestrator
from orchestrator.tables import delimited, grid

TIMES, FLOWS = [0, 30, 60], [900.5, 1800, 12000.25]
PLAIN = "time [s],steam [kg/h]\n0,900.5\n30,1800\n60,12000.25\n"
STAMPS = [datetime(2026, 3, 17, 6) + timedelta(seconds=x) for x in TIMES]
A, B, C = STAMPS


def assert_is_the_log(frame, unit="kg/h"):
    (name,) = (x for x in frame if x.lower() == "steam")
    assert frame["time"].tolist() == TIMES
    assert frame[name].tolist() == FLOWS
    assert frame.attrs["units"][name] == unit
    assert frame.attrs["warnings"] == []


FORMS = {
    "decimal commas": "Zeit (min);steam (kg/h)\n0;900,5\n0,5;1800\n1;12000,25\n",
    "dots in thousands": "Zeit;steam [kg/h]\n0;900,5\n30;1.800\n60;12.000,25\n;\n",
    "commas in thousands": 'time,steam [kg/h]\n0,900.5\n30,"1,800"\n60,"12,000.25"\n',
    "spaces in thousands": "temps;steam [kg/h]\n0;900,5\n30;1\u202f800\n60;12 000,25\n",
    "apostrophes": "time;steam [kg/h]\n0;900.5\n30;1'800\n60;12’000.25\n",
    "quoted decimal commas": 'time,steam [kg/h]\n0,"900,5"\n30,1800\n60,"12000,25"\n',
    "row of units": "time\tsteam\nmin\tkg/h\n0\t900.5\n0.5\t1800\n1\t12000.25",
    "sec is a unit": "Time,steam\nsec,[kg/h]\n0,900.5\n30,1800\n60,12000.25",
    "descriptions": f"Tag,steam\nText,Main line flow\nUnit,kg/h\n{A},900.5\n{B},1800\n{C},12000.25",
    "capitals": "TIME [S],STEAM [KG/H]\n0,900.5\n30,1.8E3\n60,12000.25\n",
    "no brackets": "time_ms,steam kg/h\n0,900.5\n30000,1800\n60000,12000.25\n",
    "units in cells": "time,steam\n0 s,900.5 kg/h\n30 s,1.8 t/h\n1 min,12000.25kg/h\n",
    "time last": "no,steam [kg/h],time [s]\n1,900.5,0\n2,1800,30\n3,12000.25,60\n",
    "pandas' index": ",time,steam [kg/h]\n0,0,900.5\n1,30,1800\n2,60,12000.25\n",
    "unnamed index": f",steam [kg/h]\n{A},900.5\n{B},1800\n{C},12000.25\n",
    "newest first": "time,steam [kg/h]\n60,12000.25\n30,1800\n0,900.5\n",
    "titles": "Boiler 2; trend, March\nExported,2026-03-18\nInterval,30\nRows,3\n\n" + PLAIN,
    "titles over dates": f"Site,North\nFrom,{A}\nsteam [kg/h],Date\n"
    f"900.5,{A}\n1800,{B}\n12000.25,{C}",
    "groups": ",Boiler\n" + PLAIN,
    "footer": PLAIN + "\nTotal,14700.75\nEnd of report\n",
    "repeated headings": PLAIN.replace("30,", "\ntime [s],steam [kg/h]\n30,"),
    "sep line": "sep=|\n" + PLAIN.replace(",", "|"),
    "loose": '\n# 5" pipe\n"time [s]" , "steam [kg/h]",\n\n'
    ' 0 , +900.5,\n,,\n"30",1800,\n60,12000.25',
    "numpy": "# made by a script\n# time steam[kg/h]\n0.0e+00 9.005e+02\n30 1800\n60 12000.25\n",
    "aligned": "time [s]   steam [kg/h]\n       0   900.5\n      30   1800\n      60   12000.25\n",
    "markdown": "| time | steam [kg/h] |\n|---|---|\n"
    "| 0 | 900.5 |\n| 30 | 1800 |\n| 60 | 12000.25 |",
    "remarks": 'time,remark,steam [kg/h]\n0,"two\nlines; ok",900.5\n30,,1800\n60,end,12000.25\n',
    "full width": "time,steam [kg/h]\n０,９００．５\n３０,１８００\n60,12000.25\n",
    "date and time": "Date,Time,steam [kg/h]\n03/17/2026,11:59:30 PM,900.5\n"
    "03/18/2026,12:00:00 AM,1800\n03/18/2026,12:00:30 AM,12000.25",
    "time and date": "Uhrzeit;steam [kg/h];Datum\n23:59:30;900,5;31.12.25\n0:00:00;1800;01.01.26\n"
    "0:00:30;12000,25;01.01.26",
    "past midnight": "time,steam [kg/h]\n23:59:30,900.5\n00:00:00,1800\n00:00:30,12000.25",
    "unix": "timestamp,steam [kg/h]\n1773727200000,900.5\n"
    "1773727230000,1800\n1773727260000,12000.25",
    "serial": "Date,steam [kg/h]\n46098.25,900.5\n46098.250347222,1800\n46098.250694444,12000.25",
    "packed": "stamp_time,steam [kg/h]\n20260317235930,900.5\n20260318000000,1800\n"
    "20260318000030,12000.25",
    "packed clock": "time,steam [kg/h]\n095930,900.5\n100000,1800\n100030,12000.25",
    "durations": "time,steam [kg/h]\n0 days 23:59:30,900.5\n1 days 00:00:00,1800\n"
    "1 days 00:00:30,12000.25",
    "one date": "Date,time [s],steam [kg/h]\n17.3.26,0,900.5\n17.3.26,30,1800\n17.3.26,60,12000.25",
    "logger": f'"TOA5","north"\n"TIMESTAMP","steam"\n"TS","kg/h"\n"","Avg"\n"{A}",900.5\n'
    f'"{B}",1800\n"{C}",12000.25',
    "a column of units": "time,steam,unit\n0,900.5,kg/h\n30,1800,kg/h\n60,12000.25,kg/h",
    "a column of states": "time,steam [kg/h],status\n0,900.5,OK\n30,1800,CIP\n60,12000.25,OK",
    "semicolons in notes": "time,steam [kg/h],note\n0,900.5,a; b\n30,1800,c; d\n60,12000.25,e; f",
    "odd heading": f"Source,PI\nMade,{A}\nsteam [kg/h],When\n900.5,{A}\n1800,{B}\n12000.25,{C}",
    "long": "Timestamp,TagName,Value,Unit,Quality\n"
    + "".join(
        f"{t},p,8,bar,Good\n{t},steam,{x},kg/h,Good\n" for t, x in zip(STAMPS, FLOWS, strict=True)
    ),
    "long by tag": f"Tag;Zeit;Wert\nsteam [kg/h];{C};12000,25\nsteam [kg/h];{B};1800\n"
    f"steam [kg/h];{A};900,5\np [bar];{C};8\np [bar];{A};7",
    "long, odd headings": "time,what,how much\n0,steam [kg/h],900.5\n0,p,1\n30,steam [kg/h],1800\n"
    "30,p,1\n60,steam [kg/h],12000.25\n60,p,1",
    "a time for each": f"p Time;p;steam Time;steam [kg/h]\n{A};8;{A};900,5\n"
    f"{C};7;{B};1800\n;;{C};12000,25",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(read, form):
    assert_is_the_log(read(FORMS[form]))


@pytest.mark.parametrize("form", FORMS)
def test_a_long_file_is_read_as_a_short_one(read, form, monkeypatch):
    monkeypatch.setattr(delimited, "PIECE", 25)
    monkeypatch.setattr(grid, "BLOCK_CELLS", 4)
    assert_is_the_log(read(FORMS[form]))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850"])
def test_encodings(read, encoding, end):
    frame = read("time,T [°C]\n0,20\n1,21\n".replace("\n", end).encode(encoding))
    assert frame["T"].tolist() == [20, 21]
    assert (frame.attrs["units"]["T"], frame.attrs["warnings"]) == ("°C", [])


@pytest.mark.parametrize(("name", "encoding"), [("증기", "cp949"), ("Gemüse", "cp1252")])
def test_a_power_shows_the_code_page(read, name, encoding):
    assert read(f"time,{name} [m³]\n0,1".encode(encoding)).attrs["units"][name] == "m³"


def test_a_code_page_is_guessed_aloud_or_stated(read):
    content = "time,пар\n0,1\n".encode("cp1251")
    assert all(x in read(content).attrs["warnings"][0] for x in ("code page 1252", "encoding ="))
    assert read(content, encoding="cp1251")["пар"].tolist() == [1]


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        ("x[1]", "x[1]", ""),
        ("der(h)", "der(h)", ""),
        ("t1", "t1", ""),
        ("level min", "level min", ""),
        ("steam [t/h] mean", "steam mean", "t/h"),
        ("pump A", "pump A", ""),
        ("cp (J/(kg.K))", "cp", "J/(kg.K)"),
        ("flow (FT 101) (t/h)", "flow (FT 101)", "t/h"),
        ("p in BARG", "p", "barg"),
        ("T (deg C)", "T", "°C"),
        ("T [DEGF]", "T", "°F"),
        ("T °C", "T", "°C"),
        ("P [MW]", "P", "MW"),
        ("P [mW]", "P", "mW"),
        ("V [M3/H]", "V", "m3/h"),
    ],
)
def test_headings(read, heading, name, unit):
    assert read(f"t,{heading}\n1,1\n2,3").attrs["units"] == {"time": "s", name: unit}


def test_a_wide_table(read):
    rows = [["time", *(f"x{n}" for n in range(2000))], *([str(t)] * 2001 for t in range(3))]
    assert read("\n".join(map(",".join, rows)))["x1999"].tolist() == [0, 1, 2]


def test_states_are_ones_and_zeros(read):
    assert read("time,pump\n0,OFF\n1,On\n2,TRUE\n3,0")["pump"].tolist() == [0, 1, 1, 0]


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on this export"])
    sheet = book.create_sheet("Data")
    for row in (
        ["Trend"],
        [],
        [None, "Date", "Time", "steam", "open [%]", "p"],
        [*[None] * 3, "kg/h"],
    ):
        sheet.append(row)
    for stamp, flow in zip(STAMPS, FLOWS, strict=True):
        sheet.append([None, stamp.date(), stamp.time(), flow, 0.07, 1.234])
        sheet.cell(sheet.max_row, 5).number_format = "0%"
    sheet["D5"] = "900,5"
    book.save(path := tmp_path / "log.xlsx")
    frame = orchestrator.read_table(path)
    assert_is_the_log(frame)
    assert (frame["open"][0], frame["p"][0], frame.attrs["start"]) == (7, 1.234, A)

    sheet["D6"] = "#DIV/0!"
    other = book.create_sheet("Other")
    for row in (["time", "x"], [time(0, 0, 1), 5], [time(0, 0, 3), 6]):
        other.append(row)
    book.save(path)
    with pytest.raises(orchestrator.InputError, match=r"\[Data\]:6: column 'steam': '#DIV/0!'"):
        orchestrator.read_table(path)
    assert (
        'sheet = "Data"' in orchestrator.read_table(path, bad_samples="bridge").attrs["warnings"][0]
    )
    assert orchestrator.read_table(path, sheet="other").to_numpy().tolist() == [[0, 5], [2, 6]]


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(TIMES, name="time"),
        pd.DatetimeIndex(STAMPS),
        pd.date_range("2026-10-25 00:59:30", periods=3, freq="30s", tz="UTC").tz_convert("CET"),
        pd.to_timedelta(TIMES, "s"),
    ],
)
def test_parquet(tmp_path, index):
    path = tmp_path / "log.parquet"
    pd.DataFrame({"steam [kg/h]": FLOWS, "on": True, "p": 1.234}, index).to_parquet(path)
    frame = orchestrator.read_table(path)
    assert_is_the_log(frame)
    assert (frame["on"][0], frame["p"][0]) == (1, 1.234)


def test_fmpys_results(tmp_path):
    kinds = [("time", float), ("der(h)", float), ("on", bool), ("x", float, (2,))]
    rows = [(0, 1e-7, False, (100, 200)), *[(0.5, 1, False, (3, 4))] * 2, (0.5, 2, True, (5, 6.5))]
    write_csv(path := tmp_path / "result.csv", np.array(rows, kinds))
    frame = orchestrator.read_table(path)
    assert list(frame) == ["time", "der(h)", "on", "x[1]", "x[2]"]
    assert frame.to_numpy().tolist() == [
        [0, 1e-7, 0, 100, 200],
        [0.5, 1, 0, 3, 4],
        [0.5, 2, 1, 5, 6.5],
    ]
    assert not frame.attrs["warnings"]


@settings(max_examples=60)
@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=6),
    st.integers(0, 4),
    st.sampled_from([",.", ".,", " ,", "'.", "_.", "_,"]),
    st.sampled_from(",;\t"),
)
def test_numbers_are_right_or_doubted(tmp_path_factory, counts, places, signs, separator):
    values = [count / 10**places for count in counts]
    style = str.maketrans(",.", signs)
    cells = [f"{x:,.{places}f}".translate(style).replace("_", "") for x in values]
    path = tmp_path_factory.getbasetemp() / "numbers.csv"
    path.write_text(
        f"t{separator}x\n" + "".join(f'{t}{separator}"{x}"\n' for t, x in enumerate(cells))
    )
    assert orchestrator.read_table(path, decimal=signs[1])["x"].tolist() == values
    try:
        frame = orchestrator.read_table(path)
    except orchestrator.InputError as error:
        assert "may mean" in str(error)
    else:
        # Between commas, 1.800 is taken at its word.
        excused = frame.attrs["warnings"] or (separator, signs[0], places) == (",", ".", 0)
        assert frame["x"].tolist() == values or excused


def test_a_short_file_needs_no_pandas(write):
    code = (
        "import sys, pathlib; from orchestrator.tables import Options, read_log;"
        "log = read_log(pathlib.Path(sys.argv[1]), Options(), print);"
        "print(log.series['x'].times[-1], 'pandas' in sys.modules)"
    )
    path = write("log.csv", f"time,x\n{A},1\n{B},2\n")
    done = subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True)
    assert done.stdout == "30.0 False\n", done.stderr
