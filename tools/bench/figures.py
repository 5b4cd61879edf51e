"""What a benchmark finds, and how it is shown."""

import statistics
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

Side = TypeVar("Side")
Sample = TypeVar("Sample")

AT_LEAST = {
    "open_small": 3.5,
    "open_list": 9,
    "open_post": 3.5,
    "authed_small": 2.5,
    "authed_list": 8,
    "authed_post": 2.5,
    "memory": 2,
    "ingest": 0.5,
    "ingest_single": 0.7,
}
AT_MOST = {
    "read_growth": 1.3,
    "export_growth": 1.3,
    "beside_switch_off": 1.5,
    "beside_delete": 1.5,
    "event_history": 1.5,
    "beside_waiting": 1.5,
    "beside_down": 1.5,
    "beside_stalled": 1.5,
    "quiet_accounts": 1.5,
    "beside_sweep": 1.5,
}


class BenchError(Exception):
    """A run whose figures could not be trusted."""


@dataclass(frozen=True)
class Ratio:
    key: str
    value: float
    detail: str

    def row(self) -> str:
        if self.key in AT_LEAST:
            target, met = f"at least {AT_LEAST[self.key]}", self.value >= AT_LEAST[self.key]
        else:
            target, met = f"at most {AT_MOST[self.key]}", self.value <= AT_MOST[self.key]
        verdict = "" if met else ": missed"
        return f"| `{self.key}` | {self.value:.2f} | {target}{verdict} | {self.detail} |"


@dataclass(frozen=True)
class Reading:
    """A figure that has no target."""

    name: str
    value: str


Figure = Ratio | Reading


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise BenchError(fault)


def say(progress: str) -> None:
    print(progress, file=sys.stderr, flush=True)


def alternate(rounds: int, sides: Mapping[Side, Callable[[], Sample]]) -> dict[Side, list[Sample]]:
    """Runs each side once a round, in an order that reverses, so that drift favours none."""
    samples: dict[Side, list[Sample]] = {side: [] for side in sides}
    order = list(sides)
    for _ in range(rounds):
        for side in order:
            samples[side].append(sides[side]())
        order.reverse()
    return samples


def medians(rounds: int, sides: Mapping[Side, Callable[[], float]]) -> dict[Side, float]:
    return {side: statistics.median(found) for side, found in alternate(rounds, sides).items()}


def percentiles(seconds: Iterable[float]) -> str:
    cuts = statistics.quantiles(seconds, n=100)
    return f"p50 {cuts[49] * 1000:.2f} ms, p99 {cuts[98] * 1000:.2f} ms"


def markdown(figures: list[Figure]) -> str:
    ratios = [figure.row() for figure in figures if isinstance(figure, Ratio)]
    readings = [f"| {f.name} | {f.value} |" for f in figures if isinstance(f, Reading)]
    tables = [
        (["| Key | Ratio | Target | Medians |", "|---|---|---|---|"], ratios),
        (["| Measure | Figure |", "|---|---|"], readings),
    ]
    return "\n\n".join("\n".join(head + rows) for head, rows in tables if rows)
