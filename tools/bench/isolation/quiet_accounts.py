"""Usage events from accounts that have sent none lately, beside the same accounts once warm."""

import uuid
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from .. import load
from ..client import Request, bearer, compact
from ..figures import Figure, Ratio, require
from ..instance import METERS, Account, Instance, scratch, serve

ACCOUNTS = 2000
REGULARS = 200
CLIENTS = 64
ROUNDS = 5
WARM_PASSES = 3


def run() -> Iterator[Figure]:
    with scratch() as folder:
        with serve(folder) as instance:
            regulars, accounts = instance.accounts(REGULARS), instance.accounts(ACCOUNTS)
        rounds = [_round(folder, regulars, accounts) for _ in range(ROUNDS)]
    cold, warm = (median(side) for side in zip(*rounds, strict=True))
    yield Ratio(
        "quiet_accounts", warm / cold, f"{warm:,.0f} events a second warm, {cold:,.0f} cold"
    )


def _round(folder: Path, regulars: list[Account], accounts: list[Account]) -> tuple[float, float]:
    """A new process knows no account. Other accounts first open its connections."""
    with serve(folder) as instance:
        stored = "SELECT count(*) FROM usage.events"
        before = int(instance.sql(stored))
        _rate(instance, [regulars[n % REGULARS] for n in range(len(accounts))])
        cold = _rate(instance, accounts)
        warm = median(_rate(instance, accounts) for _ in range(WARM_PASSES))
        sent = (2 + WARM_PASSES) * len(accounts)
        require(int(instance.sql(stored)) == before + sent, "not every event was stored")
        return cold, warm


def _rate(instance: Instance, accounts: list[Account]) -> float:
    events = [
        {"id": uuid.uuid4().hex, "account_id": account.id, "meter": METERS[0], "quantity": 1}
        for account in accounts
    ]
    staff, path = bearer(instance.staff_key), "/v1/admin/usage-events"
    requests = [Request("POST", path, staff, compact({"events": [event]})) for event in events]
    return load.once(instance.port, requests, CLIENTS).rate
