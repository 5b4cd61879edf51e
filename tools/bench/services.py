"""The platform as a whole: start-up, idle memory, latency and audit appends."""

import time
from collections.abc import Iterator
from contextlib import suppress

from . import load
from .client import Request, bearer, compact
from .figures import Figure, Reading, percentiles
from .instance import Account, Instance, scratch, serve
from .processes import MIB

SETTLE_SECONDS = 2
READS = 2000
WRITES = 500
APPEND_SECONDS = 3
APPEND_CLIENTS = 16
MANY_ACCOUNTS = 100


def run() -> Iterator[Figure]:
    with scratch() as folder:
        with serve(folder) as instance:
            first = instance.start_seconds
        with serve(folder) as instance:
            ready = f"{first:.2f} s in a new folder, {instance.start_seconds:.2f} s after that"
            yield Reading("`driftstack dev` to ready", ready)
            yield _idle_memory(instance)
            accounts = instance.accounts(MANY_ACCOUNTS)
            yield from _latency(instance, accounts[0])
            for name, own in [
                ("one account", accounts[:1]),
                (f"{MANY_ACCOUNTS} accounts", accounts),
            ]:
                single, batched = _appends(instance, own, 1), _appends(instance, own, 100)
                rates = f"{single:,.0f} one to a request, {batched:,.0f} in batches of 100"
                yield Reading(f"Audit appends a second, {name}", rates)


def _idle_memory(instance: Instance) -> Reading:
    time.sleep(SETTLE_SECONDS)
    own, total = instance.process.shared_out_memory(), 0
    for process in instance.process.family():
        # PostgreSQL's workers come and go.
        with suppress(FileNotFoundError, ProcessLookupError):
            total += process.shared_out_memory()
    memory = f"{own / MIB:.0f} MiB, and {total / MIB:.0f} MiB with PostgreSQL and Redis"
    return Reading("Idle memory of `driftstack dev`", memory)


def _latency(instance: Instance, account: Account) -> Iterator[Reading]:
    client, caller = instance.client(), bearer(account.key)
    event = {"id": "first", "account_id": account.id, "meter": "navigate", "quantity": 1}
    client.post(instance.staff_key, "/v1/admin/usage-events", {"events": [event]})
    read = Request("GET", "/v1/usage", caller)
    yield Reading("`GET /v1/usage`", percentiles(client.seconds_for(read) for _ in range(READS)))

    # Each key is revoked again, to stay under the limit on keys.
    took = []
    for _ in range(WRITES):
        start = time.perf_counter()
        key = client.post(account.key, "/v1/api-keys", {"name": "deploy", "scopes": ["read"]})
        took.append(time.perf_counter() - start)
        client.send(Request("DELETE", f"/v1/api-keys/{key['id']}", caller))
    yield Reading("`POST /v1/api-keys`, an audited write", percentiles(took))


def _appends(instance: Instance, accounts: list[Account], size: int) -> float:
    """Entries a second. Each request is for one account."""
    requests = []
    for account in accounts:
        entry = {"account_id": account.id, "action": "report.viewed", "payload": {"page": 1}}
        body = compact({"entries": [entry | {"id": f"{load.MARK}-{n}"} for n in range(size)]})
        requests.append(
            Request("POST", "/v1/admin/audit-entries", bearer(instance.staff_key), body)
        )
    return load.run(instance.port, requests, APPEND_CLIENTS, APPEND_SECONDS).rate * size
