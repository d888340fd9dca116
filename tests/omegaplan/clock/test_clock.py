import random
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from omegaplan import Calendar, Instance, InvalidInstance
from omegaplan.clock.clock import Clock
from tests.omegaplan.clock.minutes import MINUTE, working_minutes

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
# Lord Howe moves its clocks by half an hour, and Santiago at midnight.
CLOCK_CHANGES = [
    ("Europe/Berlin", "2026-03-29"),
    ("Europe/Berlin", "2026-10-25"),
    ("America/Santiago", "2026-04-05"),
    ("America/Santiago", "2026-09-06"),
    ("Australia/Lord_Howe", "2026-04-05"),
    ("Australia/Lord_Howe", "2026-10-04"),
]
NIGHTS = Calendar("Europe/Berlin", ("22:00-06:00",))


def random_shifts(draw):
    """One runs through Saturday night, and many open or close in the hours when clocks change."""
    edges = [0, 30, 120, 135, 150, 180, 360, 840, 1320, 1410]
    others = [(draw.sample(range(7), draw.randint(1, 7)), *draw.sample(edges, 2)) for _ in range(2)]
    return [([5], draw.choice(edges[-2:]), draw.choice(edges[1:7])), *others[: draw.randint(1, 2)]]


def written(weekdays, *edges):
    hours = "-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in edges)
    return f"{','.join(DAYS[day] for day in weekdays)} {hours}"


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("zone", "change"), CLOCK_CHANGES)
def test_the_clock_agrees_with_a_calendar_that_counts_minutes(zone, change, seed):
    draw = random.Random(f"{zone} {change} {seed}")
    shifts, sunday = random_shifts(draw), date.fromisoformat(change)
    holidays = [sunday + timedelta(offset) for offset in draw.sample((-3, -2, 0, 1, 2), 2)]
    first = datetime.fromisoformat(change).replace(tzinfo=UTC) - timedelta(3)
    minutes = working_minutes(first, 6, zone, shifts, holidays)
    origin = draw.randrange(len(minutes))
    calendar = Calendar(zone, tuple(written(*shift) for shift in shifts), tuple(map(str, holidays)))
    clock = Clock(minutes[origin][0].isoformat(), "min", calendar)

    earliest = count = -sum(is_worked for _, is_worked in minutes[:origin])
    for moment, is_worked in minutes:
        if moment.minute % 15 == 0:
            assert clock.working_time(moment.isoformat()) == count, moment
        count += is_worked
    worked = [moment for moment, is_worked in minutes if is_worked]
    openings = clock.moments(range(earliest, count), "opening")
    closings = clock.moments(range(earliest + 1, count + 1), "closing")
    assert [moment.astimezone(UTC) for moment in openings] == worked
    assert [moment.astimezone(UTC) - MINUTE for moment in closings] == worked


@pytest.mark.parametrize(("evening", "hours"), [("2026-03-28", 7), ("2026-06-06", 8), ("2026-10-24", 9)])
def test_a_night_shift_lasts_as_long_as_it_really_does(evening, hours):
    morning = date.fromisoformat(evening) + timedelta(1)
    assert Clock(f"{evening}T12:00", "h", NIGHTS).working_time(f"{morning}T12:00") == hours


def test_a_date_alone_is_the_end_of_its_day_only_when_it_is_due():
    clock = Clock("2026-12-21T06:00", "h", Calendar(shifts=("Mon-Fri 06:00-14:00",)))
    assert (clock.working_time("2026-12-22"), clock.working_time("2026-12-22", is_due=True)) == (8, 16)


@pytest.mark.parametrize(
    ("shifts", "hours"),
    [
        ("Mon 09:00-05:00", 20),
        ("Mon 22-6", 8),
        ("Mon 8-0", 16),
        ("Mon 8-12; Tue 1-5", 8),
        ("Mon 6-8; 9-10", 3),
    ],
)
def test_a_week_of_shifts_has_its_hours(shifts, hours):
    assert Clock("2026-12-21", "h", Calendar(shifts=(shifts,))).working_time("2026-12-28") == hours


def test_a_start_from_python_keeps_its_zone():
    start = datetime(2026, 10, 23, 6, tzinfo=ZoneInfo("Europe/Berlin"))
    clocks = [
        Instance(
            [{"base_time": 1}], start=each, calendar=Calendar(shifts=("Mon-Fri 06:00-14:00",))
        ).settings.clock
        for each in (start, start.astimezone(UTC))
    ]
    ends = [clock.moments([10], "closing")[0].isoformat() for clock in clocks]
    assert ends == ["2026-10-26T08:00:00+01:00", "2026-10-26T08:00:00+00:00"]


def test_a_region_brings_its_own_holidays():
    def epiphany(region):
        clock = Clock("2027-01-06", "h", Calendar(shifts=("06:00-14:00",), holidays=(region,)))
        return clock.working_time("2027-01-07")

    assert (epiphany("DE"), epiphany("DE-BY")) == (8, 0)


@pytest.mark.parametrize(
    ("calendar", "field", "words"),
    [
        ({"shifts": ["Mon-Fri 06:00-06:00"]}, "shifts", "no working time.*write it like"),
        ({"shifts": ["Mon-Fri"]}, "shifts", "names no hours; write it like"),
        ({"shifts": [""]}, "shifts", "names no hours; write it like"),
        ({"shifts": ["06:00-25:00"]}, "shifts", "not a time of day; write it like"),
        ({"shifts": ["Mon-Fri 9-5"]}, "shifts", "9-5 may mean the afternoon"),
        ({"shifts": ["8:30-12:00, 1:00-4:30"]}, "shifts", "1:00-4:30 may mean the afternoon"),
        ({"holidays": ["Christmas"]}, "holidays", "neither a date nor a known region; write a date"),
        ({"timezone": "Europe/Berlim"}, "timezone", "did you mean Europe/Berlin"),
    ],
)
def test_a_calendar_that_cannot_work_is_refused_before_any_solve(calendar, field, words):
    with pytest.raises(InvalidInstance, match=words) as refusal:
        Instance([{"base_time": 1}], start="2026-12-21T06:00", calendar=calendar)
    assert refusal.value.field == field
