import logging
from contextlib import closing

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("tests.support")

from tests.support.installation import Installation  # noqa: E402
from tests.support.servers import Postgres, Valkey  # noqa: E402

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _no_real_installation(monkeypatch, tmp_path):
    """Whatever the developer has configured, no test may touch it."""
    monkeypatch.setenv("OMEGAPLAN_HOME", str(tmp_path / "default-home"))
    for variable in ("OMEGAPLAN_DATABASE_URL", "OMEGAPLAN_BROKER_URL", "OMEGAPLAN_TOKEN", "OMEGAPLAN_DEBUG"):
        monkeypatch.delenv(variable, raising=False)


@pytest.fixture(scope="session")
def postgres():
    with closing(Postgres()) as server:
        yield server


@pytest.fixture
def valkey():
    with closing(Valkey()) as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def backend(request):
    return request.param


@pytest.fixture
def site(backend, valkey, tmp_path, request):
    """An installation with a broker and an empty database, once for each back end."""
    url = request.getfixturevalue("postgres").new_database() if backend == "postgresql" else None
    yield from _checked(Installation(tmp_path, url, valkey.url))
    if url:
        request.getfixturevalue("postgres").drop_database(url)


@pytest.fixture
def laptop(tmp_path):
    """An installation with nothing configured and nothing running."""
    yield from _checked(Installation(tmp_path))


def _checked(installation):
    with closing(installation):
        yield installation
        logs = installation.logs()
    print(logs)
    assert "Traceback" not in logs


@pytest.fixture(autouse=True)
def _logging_as_it_was():
    """A command that runs in process replaces the handlers."""
    handlers = logging.root.handlers.copy()
    yield
    logging.root.handlers[:] = handlers
