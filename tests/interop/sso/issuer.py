"""npm's `oidc-provider`, as a child process."""

import json
import subprocess
from contextlib import contextmanager
from pathlib import Path

CLIENT = {"client_id": "drift:stack", "client_secret": "a secret+with/odd%characters"}


class Issuer:
    def __init__(self, process):
        self.process = process
        self.url = self.read("issuer")

    def register(self, redirect_uri):
        print(redirect_uri, file=self.process.stdin, flush=True)
        assert self.read("registered") == redirect_uri

    def read(self, word):
        return next(line.split()[1] for line in self.process.stdout if line.startswith(f"{word} "))


@contextmanager
def serve(**client):
    command = ["node", Path(__file__).with_name("provider.js"), json.dumps({**CLIENT, **client})]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        try:
            yield Issuer(process)
        finally:
            process.kill()
