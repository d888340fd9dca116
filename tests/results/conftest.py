from contextlib import closing

import pytest

from tests.results import archive as runs
from tests.results import shop as shop_runs
from tests.support.installation import Installation
from tests.support.servers import Valkey


@pytest.fixture(scope="session", params=["sqlite", "postgresql"])
def archive(request, tmp_path_factory):
    """An installation that real workers have filled. No broker or worker runs any more."""
    url = request.getfixturevalue("postgres").new_database() if request.param == "postgresql" else None
    with closing(Valkey()) as valkey:
        site = Installation(tmp_path_factory.mktemp("archive"), url, valkey.url)
        with closing(site):
            runs.fill(site)
    with closing(site):
        yield site


@pytest.fixture
def _configured(archive, monkeypatch):
    monkeypatch.setenv("OMEGAPLAN_DATABASE_URL", archive.database)


@pytest.fixture(scope="session")
def client(archive):
    with archive.serve() as client:
        yield client


@pytest.fixture(scope="session")
def _stored_shop(tmp_path_factory):
    with (
        closing(Valkey()) as valkey,
        closing(Installation(tmp_path_factory.mktemp("shop"), None, valkey.url)) as site,
    ):
        shop_runs.fill(site)
    with closing(site):
        yield site


@pytest.fixture
def shop(_stored_shop, monkeypatch):
    """The configured installation, with runs of the shop model."""
    monkeypatch.setenv("OMEGAPLAN_DATABASE_URL", _stored_shop.database)
    return _stored_shop
