"""The model's names in a planner's words."""

OBJECTIVES = {
    "total_tardiness": "Least lateness in all",
    "tardy_jobs": "Fewest late jobs",
    "max_tardiness": "Least lateness of the latest job",
    "makespan": "Finish everything soonest",
    "total_completion": "Finish jobs early on average",
    "weighted_completion": "Finish important jobs early",
    "tadc": "Even out completion times",
    "tadw": "Even out waiting times",
}
# What a column can mean, in the order of the menu. Other fields of the reader follow under their names.
MEANINGS = {
    "id": "Job id",
    "base_time": "Time",
    "due_date": "Due date",
    "release_date": "Release date",
    "priority": "Priority",
    "weight": "Weight (importance)",
    "quantity": "Quantity",
    "machines": "Machines",
    "setup_time": "Setup time",
    "family": "Family",
    "learning_curve": "Learning curve",
    "pinned_position": "Pinned position",
}
# The fields of the forms, by the option that each stands for.
LABELS = {
    "objective": "Objective",
    "start": "Start",
    "timezone": "Time zone",
    "shifts": "Shifts",
    "holidays": "Holidays",
    "machines": "Machines",
    "changeovers": "Changeover time",
    "effort": "Search effort",
    "time_limit": "Time limit (s)",
    "name": "Name",
    "schedule_weight": "Schedule weight",
    "resource_weight": "Resource weight",
    "truncation": "Learning floor",
    "setup_rate": "Setup rate",
    "experience": "Experience",
    "move_cost": "Move cost",
    "date_order": "Date order",
    "decimal": "Decimal mark",
    "time_unit": "Time unit",
    "clock": "Clock times",
    "priority_one": "Priority 1",
    "priorities": "Priority weights",
    "per_unit": "Times are per unit",
    "orders": "Use order columns",
    "sheet": "Sheet",
    "header": "Column names",
    "layout": "Layout",
    "delimiter": "Delimiter",
    "encoding": "Encoding",
}
CHOICES = {
    "date_order": {"dmy": "day first", "mdy": "month first", "ymd": "year first"},
    "decimal": {"point": "point", "comma": "comma"},
    "time_unit": {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"},
    "clock": {"h:mm": "hours and minutes", "m:ss": "minutes and seconds"},
    "priority_one": {"highest": "the highest", "lowest": "the lowest"},
    "layout": {"rows": "a job in each row", "columns": "a job in each column"},
}
_HEADINGS = {"id": "Job", "start_at": "Start", "completion_at": "Completion", "due_date_at": "Due"}


def heading(field: str) -> str:
    return _HEADINGS.get(field) or field.replace("_", " ").capitalize()
