"""Seeded small shops, in which each feature is present about a third of the time."""

import random

from omegaplan.model.objective import SEARCH_KINDS

MODELS = ("fixed", "linear", "convex", "curve")


def random_shop(seed, size, models=MODELS, most_machines=3, kinds=SEARCH_KINDS, has_delays=True):
    """Half have whole numbers only, for ties and for the bounds that round. Some have clashing pins."""
    draw = random.Random(seed)
    is_whole = draw.random() < 0.5

    def amount(low, high):
        return draw.randint(int(low), int(high)) if is_whole else round(draw.uniform(low, high), 2)

    def sometimes(share=0.33):
        return draw.random() < share

    names = [f"M{place}" for place in range(1, draw.randint(1, most_machines) + 1)]
    horizon = 10 * size / len(names)
    jobs = [{"id": f"j{place}", **_time(draw, draw.choice(models), amount)} for place in range(size)]

    def give(field, value, share=0.8):
        for job in jobs:
            if sometimes(share):
                job[field] = value()

    chosen = draw.sample(kinds, min(draw.choice((1, 1, 2, 3)), len(kinds)))
    shop = {"name": f"shop-{seed}", "objective": [{"kind": kind, "weight": amount(1, 3)} for kind in chosen]}
    give("due_date", lambda: amount(-3, horizon), 0.9)
    jobs[0].setdefault("due_date", 5)
    if sometimes(0.7):
        give("weight", lambda: amount(0, 5))
    if sometimes(0.5):
        give("learning_index", lambda: round(draw.uniform(-0.5, 0), 2))
        shop |= {"truncation": draw.choice((0, 0.6, 0.8)), "experience": draw.choice((0, 0, 2.5))}
    if has_delays and sometimes():
        give("release_date", lambda: amount(-2, horizon * 0.7))
    if sometimes():
        give("setup_time", lambda: amount(0, 4), 0.5)
    if has_delays and sometimes():
        give("family", lambda: draw.choice("abc"))
        table = {before: {after: amount(0, 9) for after in "abc" if sometimes(0.7)} for before in "ab"}
        shop["changeovers"] = table if sometimes(0.6) else amount(1, 6)
    if sometimes(0.25):
        shop["setup_rate"] = draw.choice((0.05, 0.3))
    if sometimes(0.25):
        shop |= {"schedule_weight": draw.choice((0.37, 2)), "resource_weight": draw.choice((0.5, 1, 3))}
    if sometimes(0.25):
        shop["move_cost"] = amount(1, 8)
        give("previous_position", lambda: draw.randint(1, size))
        give("previous_machine", lambda: draw.choice([*names, "gone"]))
    if sometimes(0.25):
        for field in ("pinned_position", "earliest_position", "latest_position"):
            give(field, lambda: draw.randint(1, size // len(names) + 1 - (len(names) == 1)), 0.7 / size)
    if sometimes():
        give("machines", lambda: draw.sample(names, draw.randint(1, len(names))), 0.3)
        give("machines", lambda: {name: amount(1, 2) for name in names[draw.randrange(len(names)) :]}, 0.3)
    traits = {
        "speed": lambda: draw.choice((0.5, 1, 1.25)),
        "experience": lambda: amount(0, 4),
        "available_from": lambda: amount(0, draw.choice((5, 5, 2 * horizon))),
        "family": lambda: draw.choice("abd"),
    }
    machines = [
        {"name": name} | {field: value() for field, value in traits.items() if sometimes()} for name in names
    ]
    return shop | {"machines": machines if sometimes(0.5) else len(names), "jobs": jobs}


def _time(draw, model, amount):
    time, price = amount(2, 18), {"resource_cost": amount(1, 6)}
    match model:
        case "fixed":
            return {"base_time": 0 if draw.random() < 0.05 else time}
        case "linear":
            return {"base_time": time, "compression": time / draw.choice((4, 8)), "max_resource": 4, **price}
        case "convex":
            bounds = {"min_resource": amount(1, 2)} | (
                {"max_resource": amount(3, 9)} if draw.random() < 0.7 else {}
            )
            shape = {"workload": amount(2, 8), "exponent": draw.choice((0.5, 1, 2))}
            return {**draw.choice(({}, {"base_time": time / 2})), **shape, **bounds, **price}
        case _:
            return {"curve": [[0, time], [1, 0.7 * time], [3, 0.5 * time], [6, 0.45 * time]], **price}
