"""Webhook deliveries to a receiver on loopback that answers at once."""

from collections.abc import Iterator

from . import receivers
from .figures import Figure, Reading, percentiles
from .instance import fresh

ENDPOINTS = 20
SINGLES = 200
BURST = 5000


def run() -> Iterator[Figure]:
    with receivers.answering() as receiver, fresh(receivers.SETTINGS) as instance:
        healthy, client = receivers.Subscribers(instance, receiver, ENDPOINTS), instance.client()
        delays = [healthy.seconds_for(client, 1) for _ in range(SINGLES)]
        yield Reading("Webhook delay, from sending one event to its arrival", percentiles(delays))
        rate = healthy.rate(BURST)
        yield Reading(f"Webhook deliveries a second, to {ENDPOINTS} endpoints", f"{rate:,.0f}")
