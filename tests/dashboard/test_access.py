"""Who may write."""

import re
import stat
import time

import pytest
from fastapi.testclient import TestClient

from dashboard.credentials import cookie_name, invitation, issue_pass, kept_token
from dashboard.server import ROUTERS, create_app
from storage.location import home
from tests.dashboard.orders import TOKEN

WRITES = [
    (method, re.sub(r"\{.*?\}", "1", route.path_format))
    for router in ROUTERS
    for route in router.routes
    for method in route.methods - {"GET"}
    if route.path not in ("/sign-in", "/sign-out")
]
BEARER = {"Authorization": f"Bearer {TOKEN}"}


def visitor(**options):
    return TestClient(create_app(**options), base_url="http://localhost:8000", follow_redirects=False)


def statuses(client, headers):
    return {client.request(method, path, headers=headers).status_code for method, path in WRITES}


def test_every_write_is_refused_on_a_read_only_server():
    assert len(WRITES) >= 11
    assert statuses(visitor(), BEARER) == statuses(visitor(token=TOKEN), BEARER) == {405}
    assert visitor().post("/sign-in", data={"token": ""}).status_code == 405


def test_every_write_needs_the_token_though_reading_does_not():
    client = visitor(write_token=TOKEN)
    link_as_cookie = {
        "Cookie": f"{cookie_name(TOKEN)}={issue_pass(TOKEN, 'link')}",
        "Origin": str(client.base_url),
    }
    for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": "Bearer "}, link_as_cookie):
        assert statuses(client, headers) == {401}
    assert client.get("/api/batches").status_code == 200
    assert statuses(client, BEARER) <= {200, 400, 404}


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://elsewhere.example"},
        {"Origin": "http://localhost:8001"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Origin": "http://localhost:8001"},
    ],
)
def test_every_write_from_another_origin_is_refused_whatever_its_credentials(headers):
    client = visitor(write_token=TOKEN)
    assert statuses(client, headers | BEARER) == {403}
    assert client.post("/sign-in", data={"token": TOKEN}, headers=headers).status_code == 403
    assert client.post("/sign-in", data={"token": TOKEN}).status_code == 303
    assert statuses(client, headers) == statuses(client, {}) == {403}
    assert statuses(client, {"Origin": "http://localhost:8000"}) <= {200, 400, 404}


def test_the_link_signs_in_for_an_hour_and_does_not_hold_the_token(monkeypatch):
    token = kept_token()
    assert (kept_token(), stat.S_IMODE((home() / "token").stat().st_mode)) == (token, 0o600)
    link = invitation("/shop", token).split()[-1]
    answer = visitor(write_token=token, prefix="/shop").get(link)
    cookie = answer.headers["Set-Cookie"]
    assert (answer.status_code, answer.headers["Location"]) == (303, "/shop/")
    assert token not in link + cookie
    assert {"HttpOnly", "Path=/shop", "SameSite=lax"} <= set(cookie.split("; "))
    assert visitor(write_token=TOKEN, prefix="/shop").get(link).status_code == 403
    later = time.time() + 3601
    monkeypatch.setattr(time, "time", lambda: later)
    assert "has expired" in visitor(write_token=token, prefix="/shop").get(link).text


def test_signing_in_leads_only_to_our_own_pages():
    client = visitor(write_token=TOKEN)
    assert client.post("/sign-in", data={"token": "wröng"}).status_code == 403
    assert "Sign in to make changes" in client.get("/new").text
    assert client.post("/sign-in", data={"token": TOKEN, "then": "/new"}).headers["Location"] == "/new"
    assert "Drop your order list" in client.get("/new").text
    for elsewhere in ("//elsewhere.example", "https://elsewhere.example", "/\\elsewhere"):
        assert client.get("/sign-in", params={"then": elsewhere}).headers["Location"] == "/"


def test_signing_out_takes_the_cookie_back():
    client, ours = visitor(write_token=TOKEN, prefix="/shop"), {"Sec-Fetch-Site": "same-origin"}
    assert "Sign out" not in client.get("/shop/", headers=BEARER).text
    client.post("/shop/sign-in", data={"token": TOKEN})
    assert client.post("/shop/sign-out", headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403
    assert "Sign out" in client.get("/shop/").text
    for _ in range(2):
        assert client.post("/shop/sign-out", headers=ours).headers["Location"] == "/shop/"
    assert client.delete("/shop/api/batches/1", headers=ours).status_code == 401
