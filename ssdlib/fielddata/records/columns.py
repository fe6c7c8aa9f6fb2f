"""The columns of a census's tables, and what each means. A test holds the tables to this list."""

# `Fates.timetable`, with a row for each visit to a plot.
VISITS = {
    "visit": "the row's own number",
    "plot": "a position in `Records.plots`",
    "census": "the visit's position in its own plot, from 0",
    "visits": "how many visits that plot had",
    "clock": "the middle of the visit, in `Records.unit`",
    "year": "the same, in years",
    "gap": "the years to the next visit, or NaN if no interval starts here",
    "skips": "whether that interval spans a visit at which the plot was not searched",
    "label": "the census that the file says it belongs to, or else its burst of fieldwork",
    "crowd": "how many were seen alive, whether `where` chose them or not",
}

# `Records.rows`, and so `Fates.living` and `Fates.newcomers`. The times are the record's own.
SIGHTINGS = {name: VISITS[name] for name in VISITS if name != "skips"} | {
    "who": "a position in `Records.tags`",
    "state": "one of the states in `codes.py`",
    "silent": "whether the record has neither a size nor a status",
    "undated": "whether it has no time of its own, and so has its visit's",
    "size": "the measurement, or a position in `Records.stages`",
    "weight": "how many individuals it stands for",
    "newborn": "whether it is marked as a birth, if `newborn` was given",
    "height": "a number for the place of measurement, if `measured_at` was given",
    "individual": "in a table of intervals, the tag that joins the rows",
    "is_end": "in a table of intervals, whether this is the end of its row",
}

# `Fates.pairs`: the sighting that starts an interval, and what followed.
PAIRS = SIGHTINGS | {
    "years": "the length of this individual's interval",
    "fate": "one of `FATES`, by position",
    "absent": "whether it has no record at the next visit",
    "seen_later": "whether it is seen alive at any later visit",
    "recorded": "the next size, as written",
    "moved": "whether the place of measurement changed",
    "outside": "whether the change is beyond `growth_limits`",
    "next_size": "the `recorded` size, unless it is `moved` or `outside`",
    "next_weight": "the weight at the next visit",
}

# `Fates.peaks`: the sightings at which an individual is larger than ever before.
PEAKS = {name: SIGHTINGS[name] for name in ("who", "plot", "visit", "size", "weight")} | {
    "before": "the largest earlier size, or NaN at a newborn's first measurement",
    "weight_before": "the weight at the measurement before",
    "doubted": "whether any change of this individual's is `outside`",
}
