"""The load tables of the IEEE Reliability Test System of 1996, with two misprints corrected."""

WINTER_WEEKS = (*range(1, 9), *range(44, 53))
SUMMER_WEEKS = tuple(range(18, 31))

# fmt: off
# Each week's peak as a share of the year's.
WEEKLY_PCT = (
    86.2, 90, 87.8, 83.4, 88, 84.1, 83.2, 80.6, 74, 73.7, 71.5, 72.7, 70.4,
    75, 72.1, 80, 75.4, 83.7, 87, 88, 85.6, 81.1, 90, 88.7, 89.6, 86.1,
    75.5, 81.6, 80.1, 88, 72.2, 77.6, 80, 72.9, 72.6, 70.5, 78, 69.5, 72.4,
    72.4, 74.3, 74.4, 80, 88.1, 88.5, 90.9, 94, 89, 94.2, 97, 100, 95.2,
)
# Each day's peak as a share of the week's, from Monday.
DAILY_PCT = (93, 100, 98, 96, 94, 77, 75)
# Each hour's load as a share of the day's peak, from midnight.
HOURLY_PCT = (
    # winter weekday
    (
        67, 63, 60, 59, 59, 60, 74, 86, 95, 96, 96, 95,
        95, 95, 93, 94, 99, 100, 100, 96, 91, 83, 73, 63,
    ),
    # winter weekend
    (
        78, 72, 68, 66, 64, 65, 66, 70, 80, 88, 90, 91,
        90, 88, 87, 87, 91, 100, 99, 97, 94, 92, 87, 81,
    ),
    # summer weekday
    (
        64, 60, 58, 56, 56, 58, 64, 76, 87, 95, 99, 100,
        99, 100, 100, 97, 96, 96, 93, 92, 92, 93, 87, 72,
    ),
    # summer weekend
    (
        74, 70, 66, 65, 64, 62, 62, 66, 81, 86, 91, 93,
        93, 92, 91, 91, 92, 94, 95, 95, 100, 93, 88, 80,
    ),
    # shoulder weekday
    (
        63, 62, 60, 58, 59, 65, 72, 85, 95, 99, 100, 99,
        93, 92, 90, 88, 90, 92, 96, 98, 96, 90, 80, 70,
    ),
    # shoulder weekend
    (
        75, 73, 69, 66, 65, 65, 68, 74, 83, 89, 92, 94,
        91, 90, 90, 86, 85, 88, 92, 100, 97, 95, 90, 85,
    ),
)
# fmt: on
