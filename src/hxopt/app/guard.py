"""Who may come in: a request for this computer's own name, from this page, with the secret in its address."""

import secrets
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug import Response
from werkzeug.utils import redirect

HOST = "127.0.0.1"
_OWN_FILES = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data: blob:; "
    "connect-src 'self'; frame-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
)
# A report holds its own scripts. In a sandbox, they cannot act as the page.
REPORT_POLICY = (
    "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
    "img-src data: blob:; frame-ancestors 'self'"
)
_HEADERS = {
    "Content-Security-Policy": _OWN_FILES,
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_REFUSAL = "This is hxopt. Open the whole address that `hxopt app` printed in its terminal.\n"


def _is_own(environ: WSGIEnvironment) -> bool:
    port, host = str(environ["SERVER_PORT"]), environ.get("HTTP_HOST")
    hosts = [name + f":{port}" * (port != "80") for name in (HOST, "localhost")]
    return host in hosts and environ.get("HTTP_ORIGIN", f"http://{host}") == f"http://{host}"


def _same(typed: str, secret: str) -> bool:
    return secrets.compare_digest(typed.encode(), secret.encode())


class Guard:
    def __init__(self, page: WSGIApplication) -> None:
        self._page = page
        self.secret = secrets.token_urlsafe(24)
        # Other users of a computer can read the command that starts a browser, so that gets a ticket for one visit.
        self.ticket = secrets.token_urlsafe(24)

    def _answer(self, environ: WSGIEnvironment) -> WSGIApplication:
        first, slash, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        if _is_own(environ) and _same(first, self.secret):
            environ |= {"SCRIPT_NAME": f"/{first}", "PATH_INFO": f"/{rest}"}
            return self._page if slash else redirect(f"/{self.secret}/")
        if _is_own(environ) and _same(first, self.ticket):
            self.ticket = secrets.token_urlsafe(24)
            return redirect(f"/{self.secret}/")
        return Response(_REFUSAL, 403, mimetype="text/plain")

    def __call__(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        def with_headers(status: str, headers: list[tuple[str, str]], *more: Any) -> Any:
            return start(status, list((_HEADERS | dict(headers)).items()), *more)

        return self._answer(environ)(environ, with_headers)
