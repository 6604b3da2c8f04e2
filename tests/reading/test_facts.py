"""A catalog's forecast, dates and other text."""

import pandas as pd
import pytest

import splitorder as so


def catalog(**columns):
    count = len(next(iter(columns.values())))
    return pd.DataFrame({"sku": [f"S{n:02}" for n in range(count)], **columns})


@pytest.mark.parametrize(
    "columns, said",
    [
        ({"forecast": ["1", "high"]}, "'forecast' is not used.*row 3"),
        ({"forecast": ["274", "2.603"]}, "may be 2.603 or 2603"),
        ({"Forecast 2026": ["1", "2"]}, "'Forecast 2026' is not used.*name it as 'forecast'"),
        ({"Planned launch": ["2026-01-05", ""]}, "name it as 'launch'"),
        ({"end": ["2026-01-05", "2024-09"]}, r"of the form '9999-99'.*%Y\)\.$"),
    ],
)
def test_a_column_that_cannot_be_read_is_named_and_left_out(columns, said):
    with pytest.warns(so.InputWarning, match=said) as warnings:
        assert so.read_catalog(catalog(**columns)).facts is None
    assert len(warnings) == 1


def test_a_date_that_is_not_set_means_no_end_and_no_launch_in_sight():
    cells = ["20250626", "99991231", "0", ""]
    facts = so.read_catalog(catalog(launch=cells, end=cells)).facts
    assert facts["end"].notna().tolist() == [True, False, False, False]
    assert facts["launch"].dt.year.fillna(0).tolist() == [2025, 2199, 0, 0]


def test_a_few_values_under_an_unknown_header_may_be_a_status_and_are_no_trait():
    two, six = ["aktiv", "ausgelistet"] * 6, list("abcdef") * 2
    columns = {"Zustand": two, "Brand": two, "Series": six, "Lifecycle": six}
    assert list(so.read_catalog(catalog(**columns)).facts) == ["trait: Brand", "trait: Series"]


def test_dates_that_the_orders_contradict_are_named():
    lines = pd.DataFrame({"order_id": "1", "sku": ["S00", "S01", "S02"], "date": "2025-06-01"})
    launch = ["2025-09-01", "2025-06-05", "", "2025-08-01"]
    end = ["", "", "2025-02-01", "2025-07-01"]
    with pytest.warns(so.InputWarning) as warnings:
        so.read_orders(lines, catalog=catalog(launch=launch, end=end))
    first, second = (str(each.message) for each in warnings)
    assert "launch date of 1 SKU is not used: 'S00'" in first
    assert "end date of 2 SKUs is not used: 'S02'" in second and "'S03'" in second
