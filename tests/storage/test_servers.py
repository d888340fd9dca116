"""Servers as administrators set them up."""

import sqlite3
from contextlib import closing

import psycopg
import pytest
from sqlalchemy import make_url

import omegaplan
import results
from omegaplan import UsageError
from storage import postgresql
from storage.database import Database
from storage.schema import connect
from tests.support.backends import on_postgresql
from tests.support.in_process import solve_queued
from tests.support.samples import small
from tests.support.servers import PgBouncer
from tests.support.waiting import wait_until


def configure(site, postgres, *settings):
    for setting in settings:
        postgres.administer(f"ALTER DATABASE {make_url(site.database).database} SET {setting}")
    site.store.disconnect()


@on_postgresql
@pytest.mark.parametrize("setting", ["extra_float_digits = 0", "DateStyle = 'SQL, DMY'"])
def test_costs_and_times_come_back_whole_however_the_server_prints_them(site, postgres, setting):
    configure(site, postgres, setting)
    site.submit(instances := small(9))
    solve_queued(site)
    costs, after = [], None
    for _ in instances:
        page = results.history(sort="cost", limit=1, after=after, database=site.database)
        costs, after = [*costs, page.runs[0].total_cost], page.next
    assert (costs, after) == (sorted(omegaplan.solve(one).total_cost for one in instances), None)


@on_postgresql
def test_a_write_may_take_longer_than_the_statement_timeout(site, postgres):
    configure(site, postgres, "statement_timeout = '200ms'")
    with site.store.write() as connection:
        assert connection.exec_driver_sql("SELECT 1 FROM pg_sleep(0.3)").scalar() == 1


@on_postgresql
def test_behind_a_pooler_settings_neither_leak_nor_get_lost(site, postgres):
    with closing(PgBouncer(postgres, site.database)) as pooler:
        site.database = pooler.url
        batch = site.submit(instances := small(3))
        with psycopg.connect(pooler.url, autocommit=True) as other:
            assert other.execute("SHOW lock_timeout").fetchone() == ("0",)
            other.execute("RESET ALL")
        for transaction in (site.store.read, site.store.write):
            with transaction() as connection:
                assert connection.exec_driver_sql("SHOW lock_timeout").scalar() == "10s"
        solve_queued(site)
        site.assert_one_right_outcome_each(batch, instances)


@on_postgresql
def test_an_idle_worker_keeps_one_connection(site):
    batch = site.submit(small(3))
    site.worker(OMEGAPLAN_DATABASE_URL=f"{site.database}&application_name=idle")
    site.wait(batch)
    count = "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'idle'"
    wait_until(lambda: site.sql(count) == [(1,)], "only the reconciler is connected", timeout=20)


def test_an_old_sqlite_is_refused_at_once(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(UsageError, match=r"needs SQLite 3\.35 or later"):
        Database(f"sqlite:///{tmp_path}/old.db")


@on_postgresql
def test_an_old_postgresql_is_refused_at_once(site, monkeypatch):
    monkeypatch.setattr(postgresql, "OLDEST", 99, raising=False)
    with pytest.raises(UsageError, match="needs 99 or later"):
        connect(site.database)
