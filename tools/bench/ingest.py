"""Usage events through REST, beside bare inserts of the same rows into the same PostgreSQL."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from . import load
from .client import Request, bearer, compact
from .figures import BenchError, Figure, Ratio, medians, require
from .instance import METERS, Account, Instance, fresh

ROUNDS = 5
SECONDS = 3
ACCOUNTS = 1000
BATCH_CLIENTS = 4
SINGLE_CLIENTS = 64
CHECKED_ACCOUNTS = 12

# PostgreSQL makes the bare rows itself, so that side does not even pay for receiving them.
BARE_INSERT = r"""
    \set n random(100000000000000, 899999999999999)
    \set one random(0, {last})
    INSERT INTO bare (account_id, id, meter, quantity, occurred_at, recorded_at)
    SELECT account_id, 'evt_' || :n::bigint, meter, 1, now(), now() FROM senders {where};
"""


def run() -> Iterator[Figure]:
    with fresh() as instance:
        accounts = instance.accounts(ACCOUNTS)
        meters = [METERS[index % len(METERS)] for index in range(ACCOUNTS)]
        senders = list(zip(accounts, meters, strict=True))
        rows = ", ".join(f"({n}, '{a.uuid}', '{meter}')" for n, (a, meter) in enumerate(senders))
        instance.sql(f"""
            CREATE TABLE bare (LIKE usage.events, PRIMARY KEY (account_id, id));
            CREATE TABLE senders (number int PRIMARY KEY, account_id uuid, meter text);
            INSERT INTO senders VALUES {rows};
            ANALYZE senders;
        """)
        events = [
            {"id": f"evt_{load.MARK}", "account_id": account.id, "meter": meter, "quantity": 1}
            for account, meter in senders
        ]
        for key, batches, where, clients in [
            ("ingest", [events], "", BATCH_CLIENTS),
            ("ingest_single", [[one] for one in events], "WHERE number = :one", SINGLE_CLIENTS),
        ]:
            staff, path = bearer(instance.staff_key), "/v1/admin/usage-events"
            requests = [Request("POST", path, staff, compact({"events": b})) for b in batches]
            script = BARE_INSERT.format(last=ACCOUNTS - 1, where=where)
            sides: dict[str, Callable[[], float]] = {
                "ours": partial(_through_rest, instance, accounts, requests, clients),
                "bare": partial(_bare, instance, script, clients),
            }
            rate = {side: found * len(batches[0]) for side, found in medians(ROUNDS, sides).items()}
            detail = f"ours {rate['ours']:,.0f} events a second, bare {rate['bare']:,.0f}"
            yield Ratio(key, rate["ours"] / rate["bare"], detail)


def _through_rest(
    instance: Instance, accounts: list[Account], requests: list[Request], clients: int
) -> float:
    """Requests a second. Every round starts from an empty table, as the bare ones do."""
    instance.sql("TRUNCATE usage.events, bare; CHECKPOINT;")
    checked = accounts[:CHECKED_ACCOUNTS]
    before = _reported(instance, checked)
    sent = load.run(instance.port, requests, clients, SECONDS)

    # Requests that wrk left unanswered may still be committing, so the totals are bracketed.
    ids = ", ".join(f"'{account.uuid}'" for account in checked)
    stored = f"SELECT count(*) FROM usage.events WHERE account_id IN ({ids})"
    least = int(instance.sql(stored))
    counted = _reported(instance, checked) - before
    require(least <= counted <= int(instance.sql(stored)), "the totals differ from the events")
    answered = sent.requests * ACCOUNTS // len(requests)
    all_stored = int(instance.sql("SELECT count(*) FROM usage.events"))
    require(all_stored >= answered, "events were acknowledged, but not stored")
    return sent.rate


def _reported(instance: Instance, accounts: list[Account]) -> int:
    client = instance.client()
    totals = [client.get(account.key, "/v1/usage")["totals"] for account in accounts]
    return sum(own[meter] for own in totals for meter in METERS)


def _bare(instance: Instance, script: str, clients: int) -> float:
    """Commits a second."""
    instance.sql("TRUNCATE bare; CHECKPOINT;")
    options = ["--no-vacuum", "--protocol=prepared", "--file=-"]
    options += [f"--client={clients}", f"--time={SECONDS}"]
    report = instance.postgres_tool("pgbench", options, script)
    rate = re.search(r"tps = ([\d.]+)", report)
    if not rate:
        raise BenchError(f"pgbench gave no rate:\n{report}")
    return float(rate[1])
