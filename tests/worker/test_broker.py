import json
import logging
import ssl
from contextlib import closing

import pytest
import trustme

from omegaplan import Unavailable, UsageError
from tests.support.backends import on_sqlite
from tests.support.proxy import Proxy
from tests.support.samples import small
from tests.support.servers import Valkey, free_port
from worker.dispatch import Broker

pytestmark = on_sqlite
PASSWORD = "sesame-0pen"


def test_a_batch_submitted_while_the_broker_is_down_runs_once_it_is_back(site, valkey, caplog):
    instances = small(5)
    valkey.kill()
    with caplog.at_level(logging.WARNING):
        batch = site.submit(instances)
    assert "batch 1 is stored, and will run once the broker is back" in caplog.text
    site.worker().wait_for_log("Cannot connect")
    valkey.start()
    site.assert_one_right_outcome_each(batch, instances)


def test_a_message_is_json_and_holds_only_a_chunk_id(site, valkey):
    site.submit(small(500))
    [message] = map(json.loads, valkey.messages())
    assert message["content-type"] == "application/json"
    assert message["headers"]["argsrepr"] == "[1]"


def test_a_pickled_message_is_refused_and_the_worker_goes_on(site):
    broker = Broker(site.store, site.broker)
    broker.app.send_task("omegaplan.solve_chunk", [1], serializer="pickle")
    worker, instances = site.worker(), small(3)
    worker.wait_for_log("untrusted content")
    site.assert_one_right_outcome_each(site.submit(instances), instances)


def test_a_broker_with_a_password_and_tls(site):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(certificate := site.folder / "ca.pem")
    with closing(Valkey(PASSWORD)) as guarded, Proxy(guarded.socket, tls) as proxy:
        url = f"rediss://:{PASSWORD}@127.0.0.1:{proxy.port}/0"
        with pytest.raises(Unavailable, match="certificate verify failed"):
            Broker(site.store, url).ping()

        site.broker = f"{url}?ssl_ca_certs={certificate}"
        instances, worker = small(5), site.worker(OMEGAPLAN_BROKER_URL=site.broker)
        site.assert_one_right_outcome_each(site.submit(instances), instances)
        guarded.kill()
        worker.wait_for_log("Cannot connect")
    assert "rediss://:***@" in worker.log
    assert PASSWORD not in worker.log


@pytest.mark.parametrize("variable", ["OMEGAPLAN_BROKER_URL", "OMEGAPLAN_DATABASE_URL"])
def test_an_unreachable_service_exits_with_3_and_shows_no_password(site, variable):
    scheme = "redis" if "BROKER" in variable else "postgresql"
    url = f"{scheme}://user:{PASSWORD}@127.0.0.1:{free_port()}/0"
    error = site.run("run", site.write("a.jsonl", small(1)), status=3, **{variable: url}).stderr
    assert variable in error
    assert PASSWORD not in error


@pytest.mark.parametrize(
    "url", ["amqp://127.0.0.1", f"redis://:{PASSWORD}/x@127.0.0.1", "redis://127.0.0.1/a"]
)
def test_a_url_that_is_not_redis_is_refused(site, url):
    with pytest.raises(UsageError, match="not a Redis URL") as refusal:
        Broker(site.store, url)
    assert PASSWORD not in str(refusal.value)


def test_losing_the_broker_logs_no_advice_on_celerys_settings(site, valkey):
    worker = site.worker()
    worker.wait_for_log("ready")
    valkey.kill()
    worker.wait_for_log("Trying again")
    assert "Deprecation" not in worker.log
