"""Refusals that are decided before a request's body is read: who asks, from where, and with how much."""

import base64
import hmac
from contextlib import suppress
from urllib.parse import urlsplit

import anyio
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bimjoint.service.settings import MEGABYTE, Settings, is_loopback
from bimjoint.service.store import Store

_STALLED_S = 60
_LINGER_S = 10
_SAFE_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """ASGI middleware in front of every route."""

    def __init__(self, app: ASGIApp, settings: Settings, store: Store) -> None:
        self._app = app
        self._settings = settings
        self._store = store
        self._uploads = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        headers = Headers(scope=scope)
        is_upload = (scope["method"], scope["path"]) == ("POST", "/v1/jobs")
        limit_mb = self._settings.max_upload_mb if is_upload else 1
        send = _with_safe_headers(send)
        try:
            self._check_caller(scope, headers)
            if int(headers.get("content-length", 0)) > limit_mb * MEGABYTE:
                raise _too_large(limit_mb)
            if is_upload:
                await self._take_queue_place()
        except HTTPException as refusal:
            return await _refuse(refusal, receive, send)
        if scope["method"] == "POST" and not is_upload:
            # These take only JSON, and `curl -d` and urllib would call it a form.
            MutableHeaders(scope=scope)["Content-Type"] = "application/json"
        try:
            await self._app(scope, _limited(receive, limit_mb), send)
        finally:
            self._uploads -= is_upload
        return None

    def _check_caller(self, scope: Scope, headers: Headers) -> None:
        token = self._settings.token
        # A page can point its own domain at 127.0.0.1. It cannot forge the Host header, or know the token.
        if token is None and not is_loopback(_host_name(headers.get("host", "localhost"))):
            raise HTTPException(403, "without a token this service answers only to localhost and loopback addresses")
        if _from_another_page(scope["method"], headers):
            raise HTTPException(403, "requests from other web pages are refused")
        if token is not None and scope["path"] != "/healthz" and not _carries(token, headers):
            raise HTTPException(
                401,
                "this service needs its token: send 'Authorization: Bearer TOKEN', or give it as the password",
                {"WWW-Authenticate": 'Basic realm="bimjoint: any user name, and the token as the password"'},
            )

    async def _take_queue_place(self) -> None:
        """An upload holds its place while it arrives, so that nobody sends a whole model only to be refused."""
        limit = self._settings.max_queue
        # Read in this order, an upload that is just being queued counts twice rather than not at all.
        arriving = self._uploads
        self._uploads += 1
        has_place = False
        try:
            has_place = arriving + await run_in_threadpool(self._store.queued) < limit
        finally:
            self._uploads -= not has_place
        if not has_place:
            raise HTTPException(503, f"the queue is full ({limit} jobs): try again shortly", {"Retry-After": "10"})


def _host_name(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""


def _from_another_page(method: str, headers: Headers) -> bool:
    """Browsers say where a request comes from; scripts send neither header. Following a link here is harmless."""
    origin = headers.get("origin")
    if origin is not None and origin.lower().partition("://")[2] != headers.get("host", "?").lower():
        return True
    follows_link = method == "GET" and headers.get("sec-fetch-dest") == "document"
    return headers.get("sec-fetch-site", "none") not in ("same-origin", "none") and not follows_link


def _carries(token: str, headers: Headers) -> bool:
    scheme, _, credentials = headers.get("authorization", "").partition(" ")
    given = b""
    if scheme.lower() == "bearer":
        given = credentials.strip().encode()
    elif scheme.lower() == "basic":
        with suppress(ValueError):
            given = base64.b64decode(credentials).partition(b":")[2]
    return hmac.compare_digest(given, token.encode())


def _too_large(limit_mb: int) -> HTTPException:
    return HTTPException(413, f"the request is too large: the limit is {limit_mb} MB")


def _limited(receive: Receive, limit_mb: int) -> Receive:
    """Bounds a body that gives no length, or that stops arriving."""
    received = 0
    complete = False

    async def receive_within_limits() -> Message:
        nonlocal received, complete
        with anyio.move_on_after(None if complete else _STALLED_S):
            message = await receive()
            received += len(message.get("body", b""))
            complete = not message.get("more_body", False)
            if received > limit_mb * MEGABYTE:
                raise _too_large(limit_mb)
            return message
        raise HTTPException(408, f"the upload stalled for {_STALLED_S} s")

    return receive_within_limits


def _with_safe_headers(send: Send) -> Send:
    async def send_with_headers(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            for name, value in _SAFE_HEADERS.items():
                headers.setdefault(name, value)
        await send(message)

    return send_with_headers


async def _refuse(refusal: HTTPException, receive: Receive, send: Send) -> None:
    """Answer at once, then discard what still arrives: most clients finish sending before they read."""
    response = JSONResponse({"detail": refusal.detail}, refusal.status_code, refusal.headers)
    await send({"type": "http.response.start", "status": response.status_code, "headers": response.raw_headers})
    await send({"type": "http.response.body", "body": response.body, "more_body": True})
    with anyio.move_on_after(_LINGER_S):
        while (await receive()).get("more_body"):
            pass
    await send({"type": "http.response.body"})
