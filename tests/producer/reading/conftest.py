import pytest

from tests.producer.reading.saving import Desk


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)
