"""A tenant's writes while a large backlog of expired stored answers is deleted."""

import time
import uuid
from collections.abc import Iterator
from statistics import mean, median

from ..client import Request, bearer, compact
from ..figures import Figure, Ratio, require
from ..instance import Instance, scratch, serve

ANSWERS = 1_000_000
ROUNDS = 3
WRITES = 25
QUIET_STRETCHES = 6
BUSY_STRETCHES = 30

EXPIRED = "SELECT count(*) FROM team.idempotency_keys WHERE expires_at < now()"


def run() -> Iterator[Figure]:
    quiet, busy, rates = [], [], []
    with scratch() as folder:
        for _ in range(ROUNDS):
            with serve(folder) as instance:
                quiet += [_milliseconds(instance) for _ in range(QUIET_STRETCHES)]
                _store_expired_answers(instance)
            # A service cleans up when it starts.
            with serve(folder) as instance:
                before, started = int(instance.sql(EXPIRED)), time.monotonic()
                busy += [_milliseconds(instance) for _ in range(BUSY_STRETCHES)]
                left = int(instance.sql(EXPIRED))
                require(0 < left < before, "the clean-up was not at work throughout")
                rates.append((before - left) / (time.monotonic() - started))
                instance.sql("TRUNCATE team.idempotency_keys")
    detail = (
        f"a write takes {median(quiet):.2f} ms alone, {median(busy):.2f} ms beside "
        f"{median(rates):,.0f} deletions a second"
    )
    yield Ratio("beside_sweep", median(busy) / median(quiet), detail)


def _store_expired_answers(instance: Instance) -> None:
    # Ids that rise are much quicker to insert than hashes.
    instance.sql(f"""
        INSERT INTO team.idempotency_keys
            (id, fingerprint, holder, leased_until, answer, expires_at)
        SELECT overlay(hash PLACING int8send(n) FROM 1), hash, gen_random_uuid(), '-infinity',
               hash || hash || hash || hash,
               now() - interval '2 days' + n * interval '1 millisecond'
        FROM generate_series(1, {ANSWERS}) AS n, sha256(int8send(n)) AS hash;
    """)
    instance.settle()


def _milliseconds(instance: Instance) -> float:
    """The mean of a stretch of writes, each of which stores its answer in the same table."""
    [account], client = instance.accounts(1), instance.client()
    body = compact({"name": "bench", "scopes": ["read"]})

    def write() -> float:
        headers = {**bearer(account.key), "Idempotency-Key": uuid.uuid4().hex}
        return client.seconds_for(Request("POST", "/v2/api-keys", headers, body))

    write()
    return mean(write() for _ in range(WRITES)) * 1000
