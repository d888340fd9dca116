import re

import pytest
from fastapi.testclient import TestClient

from dashboard.launch import serve
from dashboard.server import create_app
from omegaplan import UsageError
from tests.dashboard.test_web import PAGES
from tests.support.backends import on_sqlite

TOKEN = "open sesame"


@on_sqlite
def test_a_named_host_gets_in_with_the_token(site):
    with site.serve("--allow-host", "Plan.example", "--prefix", "shop/", OMEGAPLAN_TOKEN=TOKEN) as client:

        def status(host, path="/shop/api/runs", password=TOKEN):
            return client.get(path, headers={"Host": host}, auth=("", password)).status_code

        assert status("plan.example:8443") == status("localhost") == 200
        assert (status("other.example"), status("plan.example", password="wrong")) == (400, 401)
        assert status("localhost", "/healthz", "") == status("plan.example", "/shop/healthz", "") == 200


def test_under_a_prefix_every_link_has_it_whether_or_not_the_proxy_strips_it(archive):
    client = TestClient(create_app(archive.database, prefix="/shop"), base_url="http://localhost")
    for path in [*PAGES, "/batches/999"]:
        page = client.get(f"/shop{path}").text
        links = re.findall(r'(?:href|src|srcset|action)="(/[^"]*)', page)
        assert links
        assert all(link.startswith("/shop/") and "/shop/shop/" not in link for link in links)
        assert client.get(path).text == page
    for path in ("/shop", "/shop/static/style.css", "/static/style.css"):
        assert client.get(path).status_code == 200
    assert client.get("/shop/compare?pick=1&pick=2").url.path == "/shop/compare"
    assert "no batch 999" in client.get("/shop/api/batches/999").json()["detail"]
    assert client.get("/shop/openapi.json").json()["servers"] == [{"url": "/shop"}]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"allowed_hosts": ["plan.example"]}, "needs a token"),
        ({"allowed_hosts": ["https://plan.example"]}, "not a host name"),
        ({"prefix": "/a b"}, "not a path prefix"),
    ],
)
def test_a_bad_setting_is_refused(options, message):
    with pytest.raises(UsageError, match=message):
        serve("127.0.0.1", 0, None, **options)
