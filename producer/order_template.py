"""What a starter order list holds. Its dates lie in the week after today."""

from datetime import date, datetime, time, timedelta

Rows = list[tuple[object, ...]]

COLUMNS = {
    "order": "A label of your own, different for each order.",
    "quantity": "How many units. The order's time is this many times the time per unit.",
    "time per unit (min)": "For orders that have one time in all, call this column duration (min).",
    "due date": "A day means its end. Add a time for an exact moment. Empty means never late.",
    "release date": "Work starts no earlier. Empty means at once.",
    "priority": "Low, Medium, High or Urgent: lateness counts 1, 2, 4 or 8 times.",
    "machines": "Where the order may run, such as L1, L2. Empty means anywhere.",
    "setup time (min)": "The order's own setup, besides any changeover.",
    "family": "Orders of one family follow each other with no changeover.",
    "learning curve": "0.9 means that twice the practice cuts the time to 90%. Empty means no learning.",
}
SETTINGS: Rows = [
    ("objective", "total_tardiness", "What to minimise."),
    ("truncation", 0.7, "Learning never shortens a job below this share of its time."),
    ("effort", None, "Scales the work of the search; one if empty."),
]
MACHINES: Rows = [
    ("machine", "speed", "experience", "available from", "family"),
    ("L1", 1, None, None, "steel"),
    ("L2", 0.8, None, None, "brass"),
]
CHANGEOVERS: Rows = [("from \\ to (min)", "steel", "brass"), ("steel", None, 30), ("brass", 45, None)]
SHIFTS = "Mon-Fri 06:00-14:00"


def next_start() -> datetime:
    today = datetime.now().astimezone().date()
    return datetime.combine(today + timedelta(days=7 - today.weekday()), time(6))


def orders(start: datetime) -> Rows:
    monday, tuesday, wednesday = (start.date() + timedelta(days=day) for day in range(3))
    return [
        ("SO-1", 30, 8, monday, None, "High", "L1, L2", 15, "steel", 0.9),
        ("SO-2", 45, 6, tuesday, None, "Low", "L1", None, "brass", 0.9),
        ("SO-3", 12, 25, start + timedelta(hours=6), None, "Urgent", None, 20, "brass", None),
        ("SO-4", 60, 4, wednesday, tuesday, "Medium", "L2", None, "steel", 0.85),
        ("SO-5", 20, 12, monday, None, "Medium", None, 10, "steel", None),
    ]


def calendar(start: datetime) -> Rows:
    holiday: date = start.date() + timedelta(days=4)
    return [("start", start), ("timezone", None), ("shifts", SHIFTS), ("holidays", holiday)]


CALENDAR_HELP = (
    "When work begins: a date and time, or now, today or tomorrow.",
    "Such as Europe/Berlin. Empty means this computer's.",
    "When the shop works. Put more shifts in the cells to the right. Empty means around the clock.",
    "Days off, in the cells to the right; or a country or region, such as DE or DE-BY.",
)
