"""Runs one function with the release of the client that `PYTHONPATH` selects. See `Sdk.run`."""

import json
import sys
from importlib.metadata import version

import driftstack
import httpx
from driftstack.retry import RetryConfig
from pydantic_core import to_jsonable_python

job = json.load(sys.stdin)
assert version("driftstack-sdk") == job["version"], "run scripts/make-venv"
names = {"driftstack": driftstack}
exec(job["source"], names)
with httpx.Client(trust_env=False, timeout=120) as http:
    client = driftstack.Driftstack(
        job["key"], base_url=job["url"], retry=RetryConfig(enabled=False), http_client=http
    )
    json.dump(to_jsonable_python(names[job["name"]](client, *job["arguments"])), sys.stdout)
