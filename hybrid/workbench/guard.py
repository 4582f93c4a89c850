"""Lets in only the user who has the printed address, and only from the workbench's own page."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_REFUSAL = "This is a private workbench. Open the whole address that `hybrid open` has printed, with its key.\n"


class Guard:
    """Stands before every route. A request with the key in its query gets a cookie, which then does in its place."""

    def __init__(self, app: ASGIApp, host: str, key: str) -> None:
        self._app = app
        self._host = host
        self._key = key
        # Browsers share cookies among a host's ports, so each workbench needs a name of its own.
        self._cookie = "hybrid-" + host.rpartition(":")[2]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Pass a request on, or refuse it."""
        request = HTTPConnection(scope)
        has_key = self._is_key(request.query_params.get("key", ""))
        is_let_in = self._is_addressed_here(request) and (has_key or self._has_cookie(request))

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if is_let_in and has_key:
                    headers.append("Set-Cookie", f"{self._cookie}={self._key}; Path=/; HttpOnly; SameSite=Strict")
            await send(message)

        app = self._app if is_let_in else PlainTextResponse(_REFUSAL, status_code=403)
        await app(scope, receive, send_with_headers)

    def _is_key(self, given: str) -> bool:
        return secrets.compare_digest(given.encode(errors="replace"), self._key.encode())

    def _is_addressed_here(self, request: HTTPConnection) -> bool:
        """Another `Host` is a site whose name has been pointed at loopback, and another `Origin` is another page."""
        origins = request.headers.getlist("origin")
        return request.headers.getlist("host") == [self._host] and origins in ([], [f"http://{self._host}"])

    def _has_cookie(self, request: HTTPConnection) -> bool:
        """A page on another port of this machine makes the browser send the cookie too, so there it does not count."""
        is_from_here = request.headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        return is_from_here and self._is_key(request.cookies.get(self._cookie, ""))
