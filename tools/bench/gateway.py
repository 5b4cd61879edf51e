"""The gateway's CPU time and memory beside Envoy's, in front of one gRPC service."""

import json
import secrets
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

from . import envoy, load
from .client import Client, Request, bearer, compact
from .figures import Figure, Ratio, alternate, require
from .instance import TIER, Instance, scratch, serve
from .processes import MIB, PROGRAMS, Process, free_port, listening, running

ROUNDS = 5
SECONDS = 2
CONNECTIONS = 32
TEAMS = 8

ORDER = {
    "id": "ord_0190a6b2-7c1e-7abc-8def-0123456789ab",
    "customer_id": "cus_8f14e45fceea167a",
    "status": "pending",
    "note": "Leave it with a neighbour if nobody is at home, and ring twice.",
    "total_cents": 129000,
    "paid": True,
    "tags": ["priority", "gift", "fragile"],
    "lines": [
        {"sku": f"KB-20{n}", "name": "Wireless keyboard", "quantity": 2, "price_cents": 6450}
        for n in range(10)
    ],
    "created_at": "2026-05-01T12:00:00.123Z",
}
# The method, the end of the path, and the body.
CALLS = {
    "small": ("GET", f"orders/{ORDER['id']}", ""),
    "list": ("GET", "orders?limit=106", ""),
    "post": ("POST", "orders", compact(ORDER)),
}


@dataclass(frozen=True)
class Side:
    port: int
    process: Process
    requests: list[Request]


def run() -> Iterator[Figure]:
    backend_port, our_port, envoy_port = free_port(), free_port(), free_port()
    with scratch() as folder, serve(folder) as instance:
        descriptors = folder / "orders.binpb"
        backend = [str(PROGRAMS / "driftstack-bench-backend"), str(backend_port), str(descriptors)]
        callers = _team_admins(instance)
        with (
            running(backend, folder / "backend.log", listening(backend_port)),
            _gateway(folder, instance, our_port, backend_port, descriptors) as ours,
            envoy.serve(folder, envoy_port, backend_port, descriptors) as theirs,
        ):
            for name, (method, path, body) in CALLS.items():
                public = [Request(method, f"/open/{path}", {}, body)]
                authed = [Request(method, f"/authed/{path}", caller, body) for caller in callers]
                sides = {
                    "envoy": Side(envoy_port, theirs, public),
                    "open": Side(our_port, ours, public),
                    "authed": Side(our_port, ours, authed),
                }
                yield from _compare(name, sides, instance.redis())
            our_peak, their_peak = ours.peak_memory() / MIB, theirs.peak_memory() / MIB
            detail = f"Envoy {their_peak:.1f} MiB, ours {our_peak:.1f} MiB"
            yield Ratio("memory", their_peak / our_peak, detail)


def _compare(name: str, sides: dict[str, Side], redis: Process) -> Iterator[Ratio]:
    answers = [Client(side.port).send(each) for side in sides.values() for each in side.requests]
    expected = json.loads(answers[0])
    require(all(json.loads(a) == expected for a in answers), f"the answers to `{name}` differ")

    samples = alternate(ROUNDS, {key: partial(_cost, side, redis) for key, side in sides.items()})
    cpu = {key: median(own for own, _ in found) for key, found in samples.items()}
    for key in ("open", "authed"):
        detail = f"{len(answers[-1]):,} B: Envoy {cpu['envoy']:.1f} µs, ours {cpu[key]:.1f} µs"
        if key == "authed":
            detail += f", Redis {median(in_redis for _, in_redis in samples[key]):.1f} µs"
        yield Ratio(f"{key}_{name}", cpu["envoy"] / cpu[key], detail)


def _cost(side: Side, redis: Process) -> tuple[float, float]:
    """The proxy's microseconds of CPU for each request, and Redis's."""
    before = side.process.cpu_seconds(), redis.cpu_seconds()
    millions = load.run(side.port, side.requests, CONNECTIONS, SECONDS).requests / 1e6
    own, in_redis = side.process.cpu_seconds() - before[0], redis.cpu_seconds() - before[1]
    return own / millions, in_redis / millions


def _team_admins(instance: Instance) -> list[dict[str, str]]:
    """The headers of several admins, each acting as the owner of another team."""
    callers = []
    for _ in range(TEAMS):
        owner, admin = instance.accounts(2)
        instance.add_admin(owner, admin)
        callers.append(bearer(admin.key) | {"X-Driftstack-Account": owner.id})
    return callers


def _gateway(
    folder: Path, instance: Instance, port: int, backend: int, descriptors: Path
) -> AbstractContextManager[Process]:
    """A gateway in a process of its own, which uses the instance's team service and Redis."""
    config = folder / "gateway.toml"
    config.write_text(f"""
        redis.url = "{instance.redis_url()}"
        services.team.addresses = ["{instance.team_service}"]

        [gateway]
        listen = "127.0.0.1:{port}"
        metrics_listen = "127.0.0.1:0"
        workers = 1

        [mounts.orders]
        descriptor_set = "{descriptors.name}"
        addresses = ["127.0.0.1:{backend}"]
        secret = "{secrets.token_hex(32)}"
        {TIER}
        {(instance.folder / "secrets.toml").read_text()}
    """)
    command = [str(PROGRAMS / "driftstack-gateway"), "--config", str(config)]
    return running(command, folder / "gateway.log", listening(port))
