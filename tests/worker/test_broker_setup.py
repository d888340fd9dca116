"""Brokers as administrators set them up."""

from contextlib import closing

import pytest

from omegaplan import UsageError
from tests.support.backends import on_sqlite
from tests.support.in_process import invoke
from tests.support.proxy import Proxy
from tests.support.samples import small
from tests.support.servers import Valkey
from worker import dispatch
from worker.dispatch import Broker

pytestmark = on_sqlite
ACL = "on >sesame ~omegaplan-* ~_kombu.* +@all -@dangerous"


def log_in(site, valkey, rules):
    valkey.client.execute_command("ACL", "SETUSER", "planner", *rules.split())
    site.broker = site.environment["OMEGAPLAN_BROKER_URL"] = f"unix://planner:sesame@{valkey.socket}"


def test_options_in_a_url_take_effect(site):
    options = "db=3&password=a%3Bb%2F%40&socket_timeout=7&client_name=planner&socket_keepalive=false"
    with closing(Valkey("a;b/@")) as guarded, Proxy(guarded.socket) as proxy:
        for place in (f"redis://127.0.0.1:{proxy.port}/0", f"unix://{guarded.socket}"):
            site.broker = f"{place}?{options}"
            site.submit(small(1))
            assert list(guarded.client.info("keyspace")) == ["db3"]
            guarded.client.flushall()
            with Broker(site.store, site.broker).app.connection_for_write() as connection:
                client = connection.default_channel.client
                assert client.client_getname() in ("planner", b"planner")
                assert client.connection_pool.connection_kwargs["socket_timeout"] == 7


@pytest.mark.parametrize(
    "option", ["socket_timeot=5", "socket_timeout=soon", "db=-1", "ssl_cert_reqs=require"]
)
def test_an_option_that_cannot_be_used_is_refused_before_storing(site, valkey, option):
    with Proxy(valkey.socket) as proxy:
        site.broker = f"redis://127.0.0.1:{proxy.port}/0?{option}"
        with pytest.raises(UsageError, match=option.partition("=")[0]):
            site.submit(small(1))
    assert site.sql("SELECT id FROM batches") == []


@pytest.mark.parametrize("rules", [ACL.replace("~_kombu.*", ""), f"{ACL} -brpop", f"{ACL} -lpush", None])
def test_doctor_finds_a_broker_that_answers_but_cannot_carry_work(site, valkey, rules):
    log_in(site, valkey, rules) if rules else valkey.client.config_set("maxmemory", 1)
    doctor = invoke(site, "doctor", "--check", "broker")
    assert (doctor.exit_code, "refuses work" in doctor.output) == (3, True)
    assert valkey.messages() == []


def test_the_acl_in_the_manual_is_enough(site, valkey):
    log_in(site, valkey, ACL)
    assert invoke(site, "doctor", "--check", "broker").exit_code == 0
    assert valkey.messages() == []
    site.worker()
    site.assert_one_right_outcome_each(site.submit(instances := small(3)), instances)
    assert "WARNING" not in site.logs()


def test_an_old_redis_is_refused_at_once(site, monkeypatch):
    monkeypatch.setattr(dispatch, "OLDEST", 99, raising=False)
    with pytest.raises(UsageError, match="needs Redis 99 or later"):
        Broker(site.store, site.broker).ping()
