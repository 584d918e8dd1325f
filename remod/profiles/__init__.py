"""Hourly inputs: weather years, and the demand and supply profiles derived from them."""

HOURS_PER_YEAR = 8760
# A derived series. The colon keeps it apart from the names that users give theirs.
HOUR_OF_WEEK = "clock:hour_of_week"
