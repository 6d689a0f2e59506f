"""The explorer in a browser, served to this computer alone and only to who has the token."""

from __future__ import annotations

import contextlib
import json
import secrets
import socketserver
import tempfile
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from urllib.parse import parse_qs

from stencillab._explorer import panels, sources
from stencillab._explorer.answers import Answers
from stencillab._explorer.session import Session
from stencillab._render.scene import Scene

_HOST = "127.0.0.1"
_MOST_REQUEST_BYTES = 1 << 16
_DOWNLOADS = {"/edited.scene": Scene.save, "/edited.html": Scene.save_html}


class Server(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, scene: Scene, step: int | str, title: str, port: int) -> None:
        self.answers = Answers(Session(scene, step))
        self.token = secrets.token_urlsafe(24)
        self.page = sources.whole_page(title, "served.js", "").encode(errors="replace")
        super().__init__((_HOST, port), _Handler)
        self.host = f"{_HOST}:{self.server_address[1]}"
        self.address = f"http://{self.host}/?token={self.token}"


class _Handler(BaseHTTPRequestHandler):
    server: Server
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    timeout = 60

    def handle(self) -> None:
        with contextlib.suppress(ConnectionError):  # a tab may be closed at any time
            super().handle()

    def do_GET(self) -> None:
        if (path := self._admitted_path()) is None:
            return
        if path == "/":
            self._send(HTTPStatus.OK, self.server.page, "text/html")
        elif path == "/alive":
            self._send(HTTPStatus.OK, b"")
        elif path in _DOWNLOADS:
            self._download(path)
        else:
            self._refuse(HTTPStatus.NOT_FOUND, "There is no such page.")

    def do_POST(self) -> None:
        """The answer is a line of JSON, and then the planes, whose sizes it gives."""
        if self._admitted_path() is None:
            return
        message = None
        with contextlib.suppress(ValueError, RecursionError):
            if 0 < (size := int(self.headers.get("Content-Length", 0))) <= _MOST_REQUEST_BYTES:
                message = json.loads(self.rfile.read(size))
        if not isinstance(message, dict):
            self._refuse(HTTPStatus.BAD_REQUEST, "A request is a short JSON object.")
            return
        answer, planes = self.server.answers.answer(message)
        head = json.dumps(answer | {"sizes": list(map(len, planes))}).encode() + b"\n"
        self._send(HTTPStatus.OK, b"".join([head, *planes]), "application/octet-stream")

    def _admitted_path(self) -> str | None:
        path, _, query = self.path.partition("?")
        token = parse_qs(query).get("token", [""])[0]
        if secrets.compare_digest(token.encode(errors="replace"), self.server.token.encode()):
            return path
        self._refuse(HTTPStatus.FORBIDDEN, "Open the whole address that the command printed.")
        return None

    def _download(self, path: str) -> None:
        with tempfile.TemporaryDirectory() as folder:
            try:
                _DOWNLOADS[path](self.server.answers.session.scene, file := Path(folder + path))
            except (ValueError, OSError, MemoryError) as error:
                self._refuse(HTTPStatus.INTERNAL_SERVER_ERROR, panels.failure(error))
            else:
                self._send(HTTPStatus.OK, file.read_bytes(), "application/octet-stream")

    def _refuse(self, status: HTTPStatus, reason: str) -> None:
        self.close_connection = True  # what is left of the request is not read
        self._send(status, reason.encode())

    def _send(self, status: HTTPStatus, body: bytes, kind: str = "text/plain") -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: object) -> None:
        """Each line would hold the token."""
