"""The start that the form fills in."""

import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from dashboard.start_offer import offer_start
from producer import ReadOptions


@pytest.mark.parametrize("base_time", [1, -1])
@pytest.mark.parametrize(("own", "offered"), [(None, "Asia/Dubai"), ("Asia/Tokyo", "")])
def test_it_is_now_and_leaves_a_file_its_own_zone(tmp_path, own, offered, base_time):
    jobs = [{"base_time": base_time, "due_date": "2027-01-08"}]
    (path := tmp_path / "a.json").write_text(json.dumps({"calendar": {"timezone": own}, "jobs": jobs}))
    offer = offer_start(path, ReadOptions(), "Asia/Dubai")
    start = datetime.fromisoformat(offer.start).replace(tzinfo=ZoneInfo(own or offered))
    assert offer.timezone == offered
    assert abs(start - datetime.now(UTC)) < timedelta(hours=1)
