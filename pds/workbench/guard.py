"""Lets a request through only if it is for our address, comes from our page, and carries the token."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"


class Guard:
    """The token comes in the printed address. A cookie then carries it for the page's own files and its socket."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self.app, self._token = app, token.encode()
        self._host = HOST if port == 80 else f"{HOST}:{port}"
        self._cookie = f"floodline-{port}"
        # Vue compiles its templates in the page. What matters here is that nothing comes from, or goes to, elsewhere.
        policy = (
            "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; "
            f"connect-src 'self' ws://{self._host}; frame-ancestors 'self'; form-action 'self'; base-uri 'self'"
        )
        self._headers = {
            "content-security-policy": policy,
            "referrer-policy": "same-origin",
            "x-content-type-options": "nosniff",
            "cross-origin-resource-policy": "same-origin",
        }

    def _is_token(self, text: str) -> bool:
        return secrets.compare_digest(text.encode(errors="replace"), self._token)

    def _refusal(self, request: HTTPConnection) -> str | None:
        headers = request.headers
        if headers.getlist("host") != [self._host] or headers.getlist("origin") not in ([], [f"http://{self._host}"]):
            return "The workbench answers only its own page."
        if "token" in request.query_params:
            is_known = self._is_token(request.query_params["token"])
        else:
            # A browser sends the cookie for pages on other ports of this machine too.
            is_own = headers.get("sec-fetch-site", "none") in ("same-origin", "none")
            is_known = is_own and self._is_token(request.cookies.get(self._cookie, ""))
        return (
            None if is_known else "The token is missing or wrong. Use the whole address that `floodline open` printed."
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        if refusal := self._refusal(request):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close", "code": 1008})
            return await PlainTextResponse(refusal, 403)(scope, receive, send)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in self._headers.items():
                    headers.append(name, value)
                if "token" in request.query_params:
                    headers.append(
                        "set-cookie", f"{self._cookie}={self._token.decode()}; HttpOnly; SameSite=Strict; Path=/"
                    )
            await send(message)

        return await self.app(scope, receive, send_guarded)
