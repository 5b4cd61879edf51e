"""What a great backlog costs other tenants while it is given up, and its owner afterwards."""

import json
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from statistics import mean

from .. import receivers
from ..client import Request, bearer, compact
from ..figures import Figure, Ratio, medians, require, say
from ..instance import Account, Instance, fresh
from ..receivers import Subscribers, publish, subscribe

EVENTS = 200_000
FEW_EVENTS = 100
EVENTS_A_SECOND = 50
WARM_UP_SECONDS = 1
QUIET_SECONDS = 4
BUSY_SECONDS = 8
READ_ROUNDS = 500

SETTINGS = receivers.SETTINGS + "webhooks.retry_seconds = [3600]\n"


def run() -> Iterator[Figure]:
    with (
        receivers.answering() as receiver,
        fresh(SETTINGS) as quiet,
        fresh(SETTINGS) as busy,
        receivers.stalling() as silent,
        ExitStack() as outage,
    ):
        alone, beside = Subscribers(quiet, receiver), Subscribers(busy, receiver)
        [owner] = busy.accounts(1)
        failing = subscribe(busy.client(), owner, outage.enter_context(receivers.stalling()))
        unwanted = subscribe(busy.client(), owner, silent)
        say(f"  queueing {EVENTS:,} events for each of two endpoints")
        publish(busy.client(), busy, [owner], range(EVENTS))

        def switch_off() -> None:
            _backdate_failures(busy, failing)
            # The attempts that were hanging now fail.
            outage.close()

        endings: list[tuple[str, str, Callable[[], None]]] = [
            ("beside_switch_off", failing, switch_off),
            ("beside_delete", unwanted, partial(_delete, busy, owner, unwanted)),
        ]
        busy.settle()
        for subscribers, instance in [(alone, quiet), (beside, busy)]:
            _delays(instance, subscribers, WARM_UP_SECONDS)
        for key, endpoint, end in endings:
            usual = _delays(quiet, alone, QUIET_SECONDS)
            with ThreadPoolExecutor() as pool:
                ending = pool.submit(end)
                during = _delays(busy, beside, BUSY_SECONDS)
                ending.result()
            _finish_giving_up(busy, endpoint)
            busy.settle()
            usual += _delays(quiet, alone, QUIET_SECONDS)
            detail = f"{_summary(usual)} alone, {_summary(during)} beside"
            yield Ratio(key, mean(during) / mean(usual), detail)

        yield _history(busy, owner, silent)


def _backdate_failures(instance: Instance, endpoint: str) -> None:
    """The next failure switches the endpoint off."""
    key = endpoint.removeprefix("whk_")
    instance.sql(f"""
        SET search_path = integration;
        UPDATE endpoints SET consecutive_failures = 50, last_failure_at = now(),
            created_at = now() - interval '7 days' WHERE id = '{key}';
        INSERT INTO endpoint_details (endpoint_id) VALUES ('{key}') ON CONFLICT DO NOTHING;
        UPDATE endpoint_details SET failing_since = now() - interval '6 days',
            warned_at = now() - interval '5 days' WHERE endpoint_id = '{key}';
    """)


def _delete(instance: Instance, owner: Account, endpoint: str) -> None:
    instance.client().send(Request("DELETE", f"/v2/webhooks/{endpoint}", bearer(owner.key)))


def _finish_giving_up(instance: Instance, endpoint: str) -> None:
    """The platform rests between batches, and would take a minute more."""
    key = endpoint.removeprefix("whk_")
    ended = f"SELECT disabled_at IS NOT NULL FROM integration.endpoints WHERE id = '{key}'"
    require(instance.sql(ended) == "t", "the endpoint is still in use")
    instance.sql(f"""
        UPDATE integration.deliveries SET status = 'failed', due_at = NULL
        WHERE destination_id = '{key}' AND status = 'pending'
    """)


def _delays(instance: Instance, healthy: Subscribers, seconds: int) -> list[float]:
    """A delay counts from when its event was due to be sent, so a stall is charged to every event
    that it holds up."""
    client, start = instance.client(), time.perf_counter()
    due = [start + n / EVENTS_A_SECOND for n in range(seconds * EVENTS_A_SECOND)]
    for number, moment in enumerate(due):
        time.sleep(max(0, moment - time.perf_counter()))
        healthy.publish(client, range(number, number + 1))
    arrived = healthy.receiver.arrivals(len(due))
    return [end - moment for moment, end in zip(due, arrived, strict=True)]


def _summary(delays: list[float]) -> str:
    return f"mean {mean(delays) * 1000:.1f} ms (slowest {max(delays) * 1000:.0f})"


def _history(instance: Instance, owner: Account, url: str) -> Ratio:
    """The other account has the same two endpoints, and a short history."""
    [newcomer] = instance.accounts(1)
    endpoints = [subscribe(instance.client(), newcomer, url) for _ in range(2)]
    publish(instance.client(), instance, [newcomer], range(FEW_EVENTS))
    for endpoint in endpoints:
        _delete(instance, newcomer, endpoint)
    instance.settle()

    client = instance.client()
    listed, unread = (json.loads(client.send(read)) for read in _reads(owner).values())
    failed = [each["delivery_counts"]["failed"] for each in listed["items"]]
    require(min(failed) > 0.9 * EVENTS, f"the endpoints count {failed} failed deliveries")
    require(unread["unread"] >= EVENTS, f"the unread count is {unread}")

    ratios, details = [], []
    for name in _reads(owner):
        sides = {
            account: partial(client.seconds_for, _reads(account)[name])
            for account in (newcomer, owner)
        }
        took = medians(READ_ROUNDS, sides)
        ratios.append(took[owner] / took[newcomer])
        details.append(f"{name} {took[newcomer] * 1000:.2f} to {took[owner] * 1000:.2f} ms")
    return Ratio("event_history", max(ratios), ", ".join(details))


def _reads(account: Account) -> dict[str, Request]:
    """Marking an unknown event as read changes nothing, and answers with the count."""
    key, unknown = bearer(account.key), compact({"ids": [str(uuid.uuid4())]})
    return {
        "endpoint list": Request("GET", "/v2/webhooks", key),
        "unread count": Request("POST", "/v2/notifications/read", key, unknown),
    }
