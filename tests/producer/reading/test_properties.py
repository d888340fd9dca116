"""Seeded properties: every way of saving reads back the same, and no damage escapes as a crash."""

from random import Random

import pytest

from omegaplan import Instance, UsageError
from producer.reading import Rejected
from tests.producer.reading.forms import random_instances, saved
from tests.producer.reading.saving import packed, parts_of

SPLINTERS = [
    *(bytes([byte]) for byte in b"\0\xff\n\r\"',;|\t{}[]:<>-.%/e9"),
    b"NaN",
    b"1e999",
    b"\\ud800",
    b"9" * 400,
]


@pytest.mark.parametrize("seed", range(10))
def test_random_instances_in_random_forms_read_back_the_same(desk, seed):
    random = Random(seed)
    for _ in range(50):
        instances = random_instances(random)
        name, content = saved(random, instances)
        outcomes = [
            getattr(outcome, "error", None) or outcome.to_dict() for outcome in desk.read(content, name)
        ]
        # A table says that its times are hours, in its header or its cells, or not at all.
        unit = outcomes[0].get("time_unit") if isinstance(outcomes[0], dict) else None
        assert unit in ((None,) if "json" in name else ("h", None))
        assert outcomes == [Instance(**instance, time_unit=unit).to_dict() for instance in instances], content


def damaged(random, content):
    for _ in range(random.randint(1, 4)):
        start = random.randrange(len(content) + 1)
        end = start + random.choice([0, 0, 1, 1, 5, 40, len(content)])
        patch = random.choice(
            [b"", random.choice(SPLINTERS), random.randbytes(2), content[start // 2 : start]]
        )
        content = content[:start] + patch + content[end:]
    return content


@pytest.mark.parametrize("seed", range(10))
def test_a_damaged_file_only_ever_raises_the_projects_own_error(desk, seed):
    random = Random(seed)
    for _ in range(100):
        name, content = saved(random, random_instances(random))
        if name.endswith(".xlsx") and random.random() < 0.8:  # inside the archive, past its checksums
            parts = parts_of(content)
            part = random.choice([part for part in parts if part.startswith("xl/") and "theme" not in part])
            content = packed(parts | {part: damaged(random, parts[part])})
        else:
            content = damaged(random, content)
        try:
            messages = [
                outcome.error for outcome in desk.read(content, name) if isinstance(outcome, Rejected)
            ]
        except UsageError as error:
            messages = [str(error)]
        assert all(name in message for message in messages), content
