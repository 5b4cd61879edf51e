"""Loopback servers for the platform to call."""

import os
import subprocess
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

GIT_ENVIRONMENT = {
    "PATH": os.environ["PATH"],
    "GIT_CONFIG_GLOBAL": os.devnull,
    "GIT_CONFIG_NOSYSTEM": "1",
}


@contextmanager
def serving(answer):
    """Gives the URL of a server whose `answer(request, body)` is a status, headers and a body."""

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            status, headers, body = answer(self, b"".join(self.pieces()))
            self.send_response(status)
            for name, value in {**headers, "Content-Length": len(body)}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def pieces(self):
            if self.headers["Transfer-Encoding"] != "chunked":
                yield self.rfile.read(int(self.headers["Content-Length"] or 0))
                return
            while size := int(self.rfile.readline(), 16):
                yield self.rfile.read(size + 2)[:size]
            self.rfile.readline()

        def log_message(self, *_):
            pass

        do_GET = do_POST = respond

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


class Repository:
    """`rules.git` in `folder`, which `git http-backend` serves."""

    def __init__(self, folder):
        self.folder = folder
        self.bare, self.clone = folder / "rules.git", folder / "clone"
        self.git(folder, "init", "--bare", "--initial-branch=main", self.bare)
        self.git(self.bare, "config", "http.receivepack", "true")
        self.git(folder, "init", "--initial-branch=main", self.clone)

    def git(self, where, *arguments):
        author = ["-c", "user.name=Test", "-c", "user.email=test@example.com"]
        command = ["git", "-C", where, *author, *arguments]
        ended = subprocess.run(command, env=GIT_ENVIRONMENT, check=True, capture_output=True)
        return ended.stdout.decode()

    def commit(self, message, files):
        for path, text in files.items():
            (self.clone / path).parent.mkdir(exist_ok=True)
            (self.clone / path).write_bytes(text.encode())
        self.git(self.clone, "add", ".")
        self.git(self.clone, "commit", "--message", message)
        self.git(self.clone, "push", self.bare, "main")
        return self.git(self.clone, "rev-parse", "HEAD").strip()

    def read(self, path):
        return self.git(self.bare, "show", f"main:{path}")

    def messages(self):
        """Newest first."""
        return self.git(self.bare, "log", "--format=%s", "main").splitlines()

    def answer(self, request, body):
        path, _, query = request.path.partition("?")
        variables = {
            "GIT_PROJECT_ROOT": str(self.folder),
            "GIT_HTTP_EXPORT_ALL": "1",
            "GIT_PROTOCOL": request.headers.get("Git-Protocol", ""),
            "REQUEST_METHOD": request.command,
            "PATH_INFO": path,
            "QUERY_STRING": query,
            "CONTENT_TYPE": request.headers.get("Content-Type", ""),
            "HTTP_CONTENT_ENCODING": request.headers.get("Content-Encoding", ""),
        }
        ended = subprocess.run(
            ["git", "http-backend"],
            input=body,
            env=GIT_ENVIRONMENT | variables,
            capture_output=True,
        )
        head, _, content = ended.stdout.partition(b"\r\n\r\n")
        headers = dict(line.split(": ", 1) for line in head.decode().splitlines())
        return int(headers.pop("Status", "200")[:3]), headers, content
