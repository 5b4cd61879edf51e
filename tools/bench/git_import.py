"""Times a cold import and the quality gate against `git clone`, at two sizes.

usage: python3 tools/bench/git_import.py target/release/driftstack [--rounds N]

It starts `driftstack dev` and `git http-backend` on loopback. Each round takes both sizes in turn,
so that a busy spell hits them alike, and uses a new integration, so that no clone is cached.
"""

import argparse
import http.client
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

PATIENCE_SECONDS = 180
MAX_GROWTH = 12
GIT_ENVIRONMENT = {"PATH": os.environ["PATH"], "HOME": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}


@dataclass
class Size:
    name: str
    files: int
    rules: int
    clones: list[float] = field(default_factory=list)
    imports: list[float] = field(default_factory=list)


@dataclass
class Platform:
    url: str
    organization: str
    key: str

    def post(self, path: str, body: dict[str, Any]) -> Any:  # noqa: ANN401
        connection = http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=PATIENCE_SECONDS)
        headers = {"Authorization": f"Bearer {self.key}", "Content-Type": "application/json"}
        connection.request("POST", f"/v1/platform/{path}", json.dumps(body), headers)
        response = connection.getresponse()
        answer = json.load(response)
        connection.close()
        if response.status >= 300:
            sys.exit(f"POST {path}: {answer}")
        return answer


def git(folder: Path, *arguments: str) -> None:
    subprocess.run(["git", *arguments], cwd=folder, env=GIT_ENVIRONMENT, check=True)


def write_rule(number: int, words: random.Random) -> str:
    """A rule of about the size of Wazuh's stock ones, with text that compresses as little."""
    pattern, event = (words.randbytes(count).hex() for count in (24, 12))
    return (
        f'  <rule id="{100_000 + number}" level="{number % 16}">\n'
        "    <if_sid>5700</if_sid>\n"
        f'    <field name="win.eventdata.commandLine" type="pcre2">(?i){pattern}</field>\n'
        f"    <description>Suspicious activity of the kind {event} on $(agent.name)</description>\n"
        "    <mitre>\n      <id>T1110</id>\n    </mitre>\n"
        "    <group>authentication_failed,pci_dss_10.2.4,gdpr_IV_35.7.d,</group>\n"
        "  </rule>\n"
    )


def make_repository(root: Path, size: Size) -> None:
    folder, words = root / size.name, random.Random(size.rules)
    (folder / "rules").mkdir(parents=True)
    for index in range(size.files):
        rules = "".join(write_rule(n, words) for n in range(index, size.rules, size.files))
        text = f'<group name="bench,">\n{rules}</group>\n'
        (folder / "rules" / f"{index:04}_rules.xml").write_text(text)
    git(folder, "init", "--quiet", "--initial-branch=main")
    git(folder, "add", ".")
    author = ["-c", "user.name=Benchmark", "-c", "user.email=benchmark@example.com"]
    git(folder, *author, "-c", "gc.auto=0", "commit", "--quiet", "--message=Rules")
    git(folder, "repack", "-adq")


@contextmanager
def git_server(root: Path) -> Iterator[str]:
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            target = urlsplit(self.path)
            request = {
                "GIT_PROJECT_ROOT": str(root),
                "GIT_HTTP_EXPORT_ALL": "1",
                "REQUEST_METHOD": self.command,
                "PATH_INFO": target.path,
                "QUERY_STRING": target.query,
                "CONTENT_TYPE": self.headers.get("Content-Type", ""),
                "HTTP_CONTENT_ENCODING": self.headers.get("Content-Encoding", ""),
                "GIT_PROTOCOL": self.headers.get("Git-Protocol", ""),
            }
            sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            backend = ["git", "http-backend"]
            output = subprocess.check_output(backend, input=sent, env=GIT_ENVIRONMENT | request)
            head, _, body = output.partition(b"\r\n\r\n")
            headers = dict(line.split(": ", 1) for line in head.decode().splitlines())
            self.send_response_only(int(headers.pop("Status", "200")[:3]))
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        do_POST = do_GET

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@contextmanager
def platform(binary: Path, folder: Path) -> Iterator[Platform]:
    data, log = folder / "data", folder / "dev.log"
    command = [str(binary), "dev", "--data-dir", str(data), "--port=0", "--allow-private-targets"]
    with log.open("w") as output, subprocess.Popen(command, stdout=output, stderr=output) as dev:
        try:
            deadline = time.monotonic() + PATIENCE_SECONDS
            while not (data / "dev.json").exists():
                if dev.poll() is not None or time.monotonic() > deadline:
                    sys.exit(f"driftstack dev did not start:\n{log.read_text()}")
                time.sleep(0.1)
            ready = json.loads((data / "dev.json").read_text())
            yield Platform(ready["url"], ready["owner"]["id"], ready["owner"]["key"])
        finally:
            dev.terminate()


def time_clone(server: str, size: Size) -> float:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        git(Path(folder), "clone", "--quiet", f"{server}/{size.name}", ".")
        return time.perf_counter() - start


def time_import(api: Platform, server: str, size: Size) -> float:
    """An import, then a preflight, which gives the gate's verdict on what was stored."""
    organization, name = f"organizations/{api.organization}", str(uuid.uuid4())
    connection = {"name": name, "kind": "git", "provider": "git", "settings": {"base_url": server}}
    wish = {
        "project_id": api.post("projects", {"name": name})["id"],
        "integration_id": api.post(f"{organization}/integrations", connection)["id"],
        "repository": size.name,
        # Two bindings may not share a branch's folders.
        "branch": f"round-{len(size.imports)}",
    }
    binding = f"{organization}/git-bindings/{api.post(f'{organization}/git-bindings', wish)['id']}"
    start = time.perf_counter()
    counts = api.post(f"{binding}/import", {})["counts"]
    gate = api.post(f"{binding}/preflight", {})["gate"]
    elapsed = time.perf_counter() - start
    if (counts["rule_files"], counts["rules"], gate["passed"]) != (size.files, size.rules, True):
        sys.exit(f"the import is wrong: {counts}, {gate['failed_criteria']}")
    return elapsed


def report(small: Size, large: Size) -> bool:
    print("files   rules   git clone   import and gate (median, least to most)")
    for size in (small, large):
        clone, ours = statistics.median(size.clones), statistics.median(size.imports)
        spread = f"{min(size.imports):.3f} to {max(size.imports):.3f}"
        print(f"{size.files:5} {size.rules:7} {clone:9.3f} s {ours:9.3f} s ({spread})")
    rounds = list(zip(small.clones, small.imports, large.imports, strict=True))
    share = statistics.median(ours / (2 * clone + 1) for clone, ours, _ in rounds)
    growth = statistics.median(tenfold / ours for _, ours, tenfold in rounds)
    print(f"import and gate / (2 x git clone + 1 s): {share:.2f} (must be under 1)")
    print(f"ten times the content / once: {growth:.2f} (must be at most {MAX_GROWTH})")
    return share < 1 and growth <= MAX_GROWTH


def main() -> int:
    parser = argparse.ArgumentParser(description="Times a Git import against `git clone`.")
    parser.add_argument("binary", type=Path, help="the driftstack program")
    parser.add_argument("--rounds", type=int, default=7, choices=range(1, 51), metavar="N")
    arguments = parser.parse_args()
    if not arguments.binary.is_file():
        parser.error(f"there is no file {arguments.binary}")
    sizes = Size("small", 300, 5_000), Size("large", 3_000, 50_000)

    with tempfile.TemporaryDirectory(prefix="driftstack-bench-") as name:
        folder = Path(name)
        for size in sizes:
            make_repository(folder, size)
            for number in range(arguments.rounds):
                git(folder / size.name, "branch", f"round-{number}")
        with git_server(folder) as server, platform(arguments.binary.resolve(), folder) as api:
            for _ in range(arguments.rounds):
                for size in sizes:
                    size.clones.append(time_clone(server, size))
                    size.imports.append(time_import(api, server, size))
    return 0 if report(*sizes) else 1


if __name__ == "__main__":
    sys.exit(main())
