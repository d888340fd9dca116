"""What the what-if form shows means the same when it comes back."""

import pytest

from dashboard.what_if_form import setting_texts
from dashboard.what_if_machines import keeping_details, keeping_factors
from omegaplan import Instance
from omegaplan.clock.shifts import parse_shifts


@pytest.mark.parametrize("name", ["Saw/Drill", "Cut, fine", "102", "Press 1:2", "Line A"])
def test_the_names_that_the_form_shows_are_read_back_whole(name):
    jobs = [{"id": "lid", "base_time": 4, "machines": {name: 1.5, "B": 1}}]
    instance = Instance(jobs, machines=[{"name": name, "speed": 2}, "B"])
    shown, own = setting_texts(instance)["machines"], {"name": name, "speed": 2}
    assert keeping_details(instance, shown.removesuffix(", B")) == [own]
    assert keeping_details(instance, f"{shown}, C") == [own, {"name": "B"}, {"name": "C"}]
    assert keeping_details(instance, f"{shown}, C:3") == [own, {"name": "B"}, {"name": "C", "speed": 3}]
    assert keeping_factors(instance, {"lid": {"machines": name}}) == {"lid": {"machines": {name: 1.5}}}


def test_the_shifts_that_the_form_shows_are_read_back_as_they_were():
    shifts = ["Mon-Fri 06:00-14:00", "20:00-22:00", "Sat 06:00-10:00"]
    shown = setting_texts(Instance([{"base_time": 1}], start="2026-12-21", calendar={"shifts": shifts}))
    assert parse_shifts(shown["shifts"]) == [shift for text in shifts for shift in parse_shifts(text)]
