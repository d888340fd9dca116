"""Give a browser the cookie that lets it write, for the printed link or for the token, and take it back."""

import re
from urllib.parse import parse_qsl

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from dashboard.credentials import LIFETIMES, cookie_name, is_same, is_valid_pass, issue_pass
from dashboard.prefix import root
from dashboard.rendering import render_page
from dashboard.uploads import small_body
from dashboard.visitor import standing

router = APIRouter(include_in_schema=False)


@router.get("/sign-in")
def sign_in_by_link(request: Request, code: str = "", then: str = "/") -> Response:
    token = request.app.state.write_token
    if standing() == "signed-in" or (token and is_valid_pass(code, token, "link")):
        return _signed_in(request, then)
    problem = "That link has expired, or belongs to another installation." if code else None
    return render_page("sign_in.html", 403 if code else 200, problem=problem, then=then)


@router.post("/sign-in")
async def sign_in_by_token(request: Request) -> Response:
    form = dict(parse_qsl((await small_body(request)).decode(errors="replace")))
    then = form.get("then", "/")
    if is_same(form.get("token", "").strip(), request.app.state.write_token):
        return _signed_in(request, then)
    return render_page("sign_in.html", 403, problem="That is not the token.", then=then)


@router.post("/sign-out")
def sign_out(request: Request) -> Response:
    response = RedirectResponse(f"{root()}/", 303)
    response.delete_cookie(cookie_name(request.app.state.write_token), path=root() or "/")
    return response


def _signed_in(request: Request, then: str) -> Response:
    is_ours = re.fullmatch(r"(/[\w-]+)+", then, re.ASCII)
    token = request.app.state.write_token
    response = RedirectResponse(root() + (then if is_ours else "/"), 303)
    response.set_cookie(
        cookie_name(token),
        issue_pass(token, "cookie"),
        max_age=LIFETIMES["cookie"],
        path=root() or "/",
        secure=request.url.scheme == "https",
        httponly=True,
        samesite="lax",
    )
    return response
