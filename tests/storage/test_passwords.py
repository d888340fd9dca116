import re
from urllib.parse import quote

import pytest
from fastapi.testclient import TestClient
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from cli.logs import without_passwords
from dashboard.server import create_app
from omegaplan import OmegaplanError
from storage.database import Database
from storage.location import redact
from tests.support.backends import on_sqlite
from tests.support.in_process import invoke
from worker.dispatch import Broker

# Words that stand in no message, joined by what people leave unescaped.
WORD = re.compile("zq[a-c]", re.IGNORECASE)
PASSWORDS = st.lists(
    st.tuples(st.sampled_from(["zqa", "Zqb", "ZQC"]), st.sampled_from(["", *"@/:?#&=%+;,[] '\\é", "%40"])),
    min_size=1,
    max_size=3,
).map(lambda pairs: "".join(map("".join, pairs)))
SPELLINGS = PASSWORDS | PASSWORDS.map(lambda password: quote(password, safe=""))
# None of these has a host to look up: each is a socket that does not exist, or cannot be read at all.
REACHING_NOTHING = [
    "postgresql:///db?host=/nonexistent&user=ana@corp&password={}",
    "postgresql://ana@corp:{}@/db?host=/nonexistent",
    "postgresql:/ana:{}@/db",
    "host=/nonexistent password={}",
    "unix://:{}@/nonexistent/socket",
    "unix://{}@/nonexistent/socket",
    "unix:///nonexistent/socket?password={}",
]
ONLY_READ = [
    "postgresql://ana@corp:{}@db.example:5432/db",
    "postgresql://ana:{}@[::1]/db?sslmode=require",
    "postgresql://ana:{}",
    "postgresql://db.example:5432/db?sslpassword={}&sslmode=require",
    "mysql://ana:{}@db.example/db",
    "redis://{}@redis.example",
    "redis://ana:{}@redis.example:6379/0",
    "rediss://redis.example:6379/0?ssl_password={}",
    "redis//:{}@redis.example",
]


@on_sqlite
@settings(max_examples=100, suppress_health_check=list(HealthCheck))
@given(password=SPELLINGS)
def test_no_label_or_error_holds_any_part_of_a_password(site, password):
    said = []
    for form in REACHING_NOTHING + ONLY_READ:
        url = form.format(password)
        if ":" in password and "//{}@" in form:
            continue  # then what comes before the colon is a user's name
        if "@" in password and form == "postgresql://ana:{}":
            continue  # then what follows the @ is a host
        for make, use in (
            (Database, lambda database: database.read().__enter__()),
            (lambda url: Broker(site.store, url), Broker.ping),
        ):
            try:
                said.append((service := make(url)).label)
                if form in REACHING_NOTHING and not ("@" in password and "corp:" in form):
                    use(service)
            except OmegaplanError as error:
                said.append(str(error))
        said.append(redact(f"Cannot connect to {url}.", url))
    assert [text for text in said if WORD.search(text)] == []


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("postgresql://ana@corp:sesame@db:5432/x", "postgresql://ana@corp:***@db:5432/x"),
        ("postgresql://omegaplan:omegaplan@db/omegaplan", "postgresql://omegaplan:***@db/omegaplan"),
        ("postgresql://ana@db:5432/x?sslmode=require", "postgresql://ana@db:5432/x?sslmode=require"),
        ("sqlite:////home/ana@corp/x.db", "sqlite:////home/ana@corp/x.db"),
    ],
)
def test_a_label_hides_the_password_and_nothing_else(url, shown):
    assert Database(url).label == shown


@on_sqlite
def test_commands_logs_and_pages_hide_a_password(site, monkeypatch):
    url = "postgresql://ana@corp:zqa@/db?host=/nonexistent"
    app = create_app(site.database)
    app.state.database = site.environment["OMEGAPLAN_DATABASE_URL"] = url
    monkeypatch.setenv("OMEGAPLAN_BROKER_URL", "redis://zqb@redis.example")
    client = TestClient(app, base_url="http://localhost")
    said = [
        invoke(site, "doctor").output,
        str(invoke(site, "db", "upgrade").exception),
        without_passwords("Cannot connect to redis://zqb@redis.example:6379//"),
        *(client.get(path).text for path in ("/", "/api/runs", "/metrics")),
    ]
    assert all("***@" in text and not WORD.search(text) for text in said)
