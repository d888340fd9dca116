from contextlib import closing

import pytest

from tests.results import archive as runs
from tests.results import shop as shop_runs
from tests.support.installation import Installation
from tests.support.servers import Valkey


def _filled(folder, database, fill):
    with closing(Valkey()) as valkey, closing(Installation(folder, database, valkey.url)) as site:
        fill(site)
    with closing(site):
        yield site


@pytest.fixture(scope="session", params=["sqlite", "postgresql"])
def archive(request, tmp_path_factory):
    """An installation that real workers have filled. No broker or worker runs any more."""
    url = request.getfixturevalue("postgres").new_database() if request.param == "postgresql" else None
    yield from _filled(tmp_path_factory.mktemp("archive"), url, runs.fill)


@pytest.fixture
def _configured(archive, monkeypatch):
    monkeypatch.setenv("OMEGAPLAN_DATABASE_URL", archive.database)


@pytest.fixture(scope="session")
def client(archive):
    with archive.serve() as client:
        yield client


@pytest.fixture(scope="session")
def _stored_shop(tmp_path_factory):
    yield from _filled(tmp_path_factory.mktemp("shop"), None, shop_runs.fill)


@pytest.fixture
def shop(_stored_shop, monkeypatch):
    """The configured installation, with runs of the shop model."""
    monkeypatch.setenv("OMEGAPLAN_DATABASE_URL", _stored_shop.database)
    return _stored_shop
