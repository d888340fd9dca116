import shutil
import stat

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from omegaplan import UsageError
from storage import schema
from storage.database import Database
from storage.tables import FORMAT, metadata

CURRENT = f"{FORMAT:04}"
NEXT_FORMAT = """
from alembic import op
revision, down_revision = "9000", "{}"
def upgrade():
    op.execute("CREATE TABLE extra (id INTEGER)")
"""


def test_the_migrated_schema_equals_the_models(site):
    with site.store.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_processes_that_start_together_on_an_empty_database_migrate_it_once(site):
    racers = [site.start("status") for _ in range(4)]
    assert [racer.wait() for racer in racers] == [0] * 4
    assert site.sql("SELECT count(*) FROM ledger") == [(1,)]


def test_an_older_schema_names_the_upgrade_and_opens_after_it(site, monkeypatch):
    database = Database(site.database)
    schema.upgrade(database)
    later = shutil.copytree(schema.MIGRATIONS, site.folder / "migrations")
    (later / "versions" / "9000_extra.py").write_text(NEXT_FORMAT.format(CURRENT))
    monkeypatch.setattr(schema, "MIGRATIONS", later)
    with pytest.raises(UsageError, match="omegaplan db upgrade") as refusal:
        schema.connect(site.database)
    assert ("-wal file" in str(refusal.value)) == site.database.startswith("sqlite")
    assert schema.upgrade(database) == CURRENT
    assert schema.stored_revision(schema.connect(site.database)) == "9000"


def test_a_newer_schema_is_refused_untouched(site):
    assert f"was created in format {CURRENT}" in site.run("db", "upgrade").stdout
    site.sql("UPDATE alembic_version SET version_num = '9999'")
    for command in (["db", "upgrade"], ["status"]):
        assert "install a newer omegaplan" in site.run(*command, status=2).stderr
    assert site.sql("SELECT version_num FROM alembic_version") == [("9999",)]


def test_the_tables_of_another_program_are_left_alone(site):
    site.sql("CREATE TABLE runs (distance INTEGER)")
    with pytest.raises(UsageError, match="another program's table runs"):
        schema.connect(site.database)


def test_a_new_home_and_its_database_are_private(monkeypatch, tmp_path):
    monkeypatch.setenv("OMEGAPLAN_HOME", str(home := tmp_path / "a home? 100%"))
    schema.connect()
    assert stat.S_IMODE(home.stat().st_mode) == 0o700
    assert (home / "omegaplan.db").is_file()
    assert {stat.S_IMODE(file.stat().st_mode) for file in home.iterdir()} == {0o600}


@pytest.mark.parametrize("url", ["mysql://user:sesame@127.0.0.1/db", "sqlite://", "plans.db"])
def test_an_unusable_url_is_refused_without_its_password(url):
    with pytest.raises(UsageError, match="sqlite:///") as refusal:
        schema.connect(url)
    assert "sesame" not in str(refusal.value)
