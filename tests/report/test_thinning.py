import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from orchestrator.report.thinning import Thinner, thin_file


@given(
    st.lists(st.floats(-1e6, 1e6) | st.just(np.nan), min_size=1, max_size=120),
    st.integers(1, 12),
    st.integers(1, 50),
)
def test_every_bucket_keeps_its_extremes_however_the_rows_arrive(values, buckets, chunk):
    rows = np.column_stack([np.arange(len(values)), values])
    thinner = Thinner(len(rows), 2, buckets)
    for start in range(0, len(rows), chunk):
        thinner.add(rows[start : start + chunk])
    (curve,) = thinner.curves()
    kept = curve.times.astype(int)
    assert len(kept) <= 2 * buckets + 2
    assert (kept[0], kept[-1]) == (0, len(rows) - 1) and (np.diff(kept) > 0).all()
    np.testing.assert_array_equal(curve.values, rows[kept, 1])
    for start in range(0, len(rows), thinner.size):
        if known := [x for x in values[start : start + thinner.size] if not np.isnan(x)]:
            inside = curve.values[(kept >= start) & (kept < start + thinner.size)]
            assert (np.nanmin(inside), np.nanmax(inside)) == (min(known), max(known))


def test_the_mean_is_over_time_and_leaves_out_gaps():
    thinner = Thinner(5, 2, 1)
    thinner.add(np.array([[0, 0], [1, 2.0]]))
    thinner.add(np.array([[4, 2], [5, np.inf], [6, 9]]))
    (curve,) = thinner.curves()
    assert curve.mean == pytest.approx((1 * 1 + 3 * 2) / 4)
    assert curve.high == 9


def test_texts_with_commas_and_line_ends_shift_no_column(write):
    path = write("results.csv", 'time,u.text,"u.x[1,2]"\n0,"a,\n""b""",1\n1,#c,nan\n2,,3\n3,torn')
    (curve,) = thin_file(path, 3, ["u.x[1,2]"], 10).curves()
    np.testing.assert_array_equal(curve.values, [1, np.nan, 3])


def test_memory_does_not_grow_with_the_rows(write):
    names = [f"u.x{number}" for number in range(19)]
    lines = (f"{row}{',1' * 19}\n" for row in range(24_000))
    path = write("results.csv", f"time,{','.join(names)}\n{''.join(lines)}")

    def peak(rows):
        tracemalloc.start()
        thin_file(path, rows, names, 100)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(24_000) < 1.1 * peak(6_000)
