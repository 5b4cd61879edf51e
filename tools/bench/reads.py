"""Whether reads slow down as history grows, and whether an export's memory does."""

import json
from collections.abc import Iterator
from datetime import datetime, timedelta, timezone
from functools import partial
from pathlib import Path
from statistics import median

from . import history
from .client import Client, Request, bearer
from .figures import Figure, Ratio, medians, require, say
from .instance import Account, Instance, fresh, scratch, serve
from .processes import MIB

EVENTS = 10_000_000
ENTRIES = 1_000_000
ACCOUNTS = 20
READ_ROUNDS = 200
READS_A_ROUND = 3
EXPORT_ROUNDS = 3
PAGE = 50


def run_growth() -> Iterator[Figure]:
    with fresh() as small, fresh() as large:
        say(f"  loading {EVENTS:,} events and {ENTRIES:,} entries, and a tenth of that")
        small_reads, large_reads = _prepare(small, 10), _prepare(large, 1)
        ratios, details = [], []
        for name in small_reads:
            sides = {
                "small": partial(_milliseconds, small.client(), small_reads[name]),
                "large": partial(_milliseconds, large.client(), large_reads[name]),
            }
            took = medians(READ_ROUNDS, sides)
            ratios.append(took["large"] / took["small"])
            details.append(f"{name} {took['small']:.2f} to {took['large']:.2f} ms")
        yield Ratio("read_growth", max(ratios), ", ".join(details))


def _prepare(instance: Instance, divisor: int) -> dict[str, Request]:
    """Loads a fraction of the history, and gives one account's reads, having checked them."""
    accounts = instance.accounts(ACCOUNTS)
    events, entries = EVENTS // divisor // ACCOUNTS, ENTRIES // divisor // ACCOUNTS
    history.load(instance, dict.fromkeys(accounts, events), dict.fromkeys(accounts, entries))

    client, key = instance.client(), accounts[ACCOUNTS // 2].key
    log = f"/v1/account/audit-log?action={history.ACTIONS[0]}&limit={PAGE}"
    deep = datetime.now(timezone.utc) - timedelta(days=history.DAYS * 0.9)
    cursor = client.get(key, f"{log}&to={deep:%Y-%m-%dT%H:%M:%SZ}")["next_cursor"]
    paths = {
        "summary": "/v1/usage",
        "series": f"/v1/usage/series?days={history.DAYS}",
        "audit page": f"{log}&cursor={cursor}",
    }
    summary, series, page = (client.get(key, path) for path in paths.values())
    in_series = sum(sum(day["totals"].values()) for day in series["buckets"])
    require(any(summary["totals"].values()), "the summary is empty")
    require(0.95 * events < in_series <= events, "the series does not add up to the events")
    require(len(page["data"]) == PAGE, "the deep audit page is not full")
    return {name: Request("GET", path, bearer(key)) for name, path in paths.items()}


def _milliseconds(client: Client, request: Request) -> float:
    return median(client.seconds_for(request) for _ in range(READS_A_ROUND)) * 1000


def run_export() -> Iterator[Figure]:
    with scratch() as folder:
        with serve(folder) as instance:
            short, long = instance.accounts(2)
            counts = {short: 1000, long: 10_000}
            history.load(instance, {}, counts)
        sides = {account: partial(_peak, folder, account, n) for account, n in counts.items()}
        peak = medians(EXPORT_ROUNDS, sides)
    detail = f"{peak[short]:.1f} MiB for 1,000 entries, {peak[long]:.1f} MiB for 10,000"
    yield Ratio("export_growth", peak[long] / peak[short], detail)


def _peak(folder: Path, account: Account, entries: int) -> float:
    """A new process each time, since memory that an earlier export freed would hide this one's."""
    with serve(folder) as instance:
        instance.process.reset_peak_memory()
        request = Request("GET", "/v1/account/audit-log/export", bearer(account.key))
        export = json.loads(instance.client().send(request))
        require(len(export["data"]) >= entries, "the export is short")
        return instance.process.peak_memory() / MIB
