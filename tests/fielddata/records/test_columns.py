"""The tables inside a census have the columns that are declared, and no others."""

import pytest

from ssdlib import read_census, read_transitions
from ssdlib.fielddata.records import columns

LONG = "p,id,t,s,w,n,h\na,1,2000,1,1,,1\na,1,2001,2,1,,1\na,2,2001,1,1,y,1\n"
TABLES = {
    "VISITS": lambda fates: [fates.timetable],
    "SIGHTINGS": lambda fates: [fates.records.rows, fates.living, fates.newcomers],
    "PAIRS": lambda fates: [fates.pairs],
    "PEAKS": lambda fates: [fates.peaks],
}


@pytest.mark.parametrize("kind", TABLES)
def test_the_columns_are_those_declared(kind):
    long = read_census(LONG, "id", "t", "s", plot="p", weight="w", newborn="n", measured_at="h")
    intervals = read_transitions("a,b\n1,2\n2,3\n", "a", "b")
    tables = [table for census in (long, intervals) for table in TABLES[kind](census._fates)]
    assert set().union(*tables) == set(getattr(columns, kind))
