"""A healthy endpoint's rate beside other tenants' unhealthy ones."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial

from .. import receivers
from ..client import Client, Request, bearer
from ..figures import Figure, Ratio, medians, require, say
from ..instance import Account, Instance, fresh
from ..receivers import Subscribers, publish, subscribe

BURST = 1000
ROUNDS = 5
WAITING = 5000
ENDPOINTS_AN_ACCOUNT = 10
UNHEALTHY = 20
BACKLOG = 50
SETTLE_SECONDS = 1

# No retry comes due during a run.
SETTINGS = receivers.SETTINGS + "webhooks.retry_seconds = [3600]\n"

Receivers = Callable[[], AbstractContextManager[list[str]]]


def run_waiting() -> Iterator[Figure]:
    with receivers.answering() as receiver, fresh(SETTINGS) as quiet, fresh(SETTINGS) as busy:
        say(f"  making {WAITING:,} endpoints fail once")
        _fail_once(busy)
        sides = {
            "quiet": partial(Subscribers(quiet, receiver).rate, BURST),
            "busy": partial(Subscribers(busy, receiver).rate, BURST),
        }
        quiet.settle()
        busy.settle()
        rate = medians(ROUNDS, sides)
        yield _ratio("beside_waiting", rate["quiet"], rate["busy"])


def _fail_once(instance: Instance) -> None:
    accounts = instance.accounts(WAITING // ENDPOINTS_AN_ACCOUNT)
    with receivers.answering(receivers.UNAVAILABLE) as failing:

        def add_endpoints(client: Client, account: Account) -> None:
            for _ in range(ENDPOINTS_AN_ACCOUNT):
                subscribe(client, account, failing.url)

        instance.for_each(accounts, add_endpoints)
        publish(instance.client(), instance, accounts, range(len(accounts)))
        for _ in range(WAITING):
            failing.next()
        time.sleep(SETTLE_SECONDS)
    waiting = (
        "SELECT count(*) FROM integration.deliveries WHERE status = 'pending' AND attempts = 1"
    )
    require(int(instance.sql(waiting)) == WAITING, "not every endpoint waits for a retry")


def run_unhealthy() -> Iterator[Figure]:
    with receivers.answering() as receiver, fresh(SETTINGS) as instance:
        healthy, others = Subscribers(instance, receiver), instance.accounts(UNHEALTHY)
        sides = {
            "beside_down": partial(_rate_beside, instance, healthy, others, _down),
            "quiet": partial(healthy.rate, BURST),
            "beside_stalled": partial(_rate_beside, instance, healthy, others, _stalled),
        }
        rate = medians(ROUNDS, sides)
        for key in ("beside_down", "beside_stalled"):
            yield _ratio(key, rate["quiet"], rate[key])


@contextmanager
def _down() -> Iterator[list[str]]:
    with receivers.refusing() as refusing, receivers.stalling() as silent:
        yield [refusing, silent]


@contextmanager
def _stalled() -> Iterator[list[str]]:
    with receivers.stalling(after=receivers.BODY_TO_FOLLOW) as url:
        yield [url]


def _rate_beside(
    instance: Instance, healthy: Subscribers, others: list[Account], unhealthy: Receivers
) -> float:
    """The others' endpoints last for this round alone, so that the next can be quiet."""
    client = instance.client()
    with unhealthy() as urls:
        ids = [subscribe(client, other, urls[n % len(urls)]) for n, other in enumerate(others)]
        publish(client, instance, others, range(BACKLOG * len(others)))
        time.sleep(SETTLE_SECONDS)
        rate = healthy.rate(BURST)
        client = instance.client()
        for other, endpoint in zip(others, ids, strict=True):
            client.send(Request("DELETE", f"/v2/webhooks/{endpoint}", bearer(other.key)))
    time.sleep(SETTLE_SECONDS)
    return rate


def _ratio(key: str, quiet: float, busy: float) -> Ratio:
    return Ratio(key, quiet / busy, f"{quiet:,.0f} deliveries a second alone, {busy:,.0f} beside")
