"""Runs the benchmarks, prints a Markdown table, and writes the ratios to target/bench.json."""

import argparse
import json
import signal
import sys
import time
from collections.abc import Callable, Iterator

from . import gateway, git, ingest, reads, services, webhooks
from .figures import AT_LEAST, AT_MOST, BenchError, Figure, Ratio, markdown, say
from .isolation import backlog, neighbours, quiet_accounts, sweep
from .processes import TARGET

GROUPS: dict[str, Callable[[], Iterator[Figure]]] = {
    "gateway": gateway.run,
    "ingest": ingest.run,
    "reads": reads.run_growth,
    "export": reads.run_export,
    "services": services.run,
    "webhooks": webhooks.run,
    "git": git.run,
    "isolation/backlog": backlog.run,
    "isolation/waiting": neighbours.run_waiting,
    "isolation/unhealthy": neighbours.run_unhealthy,
    "isolation/quiet-accounts": quiet_accounts.run,
    "isolation/sweep": sweep.run,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)}; all by default")
    names: list[str] = []
    for asked in parser.parse_args().groups or GROUPS:
        named = [name for name in GROUPS if asked in (name, name.partition("/")[0])]
        if not named:
            parser.error(f"there is no group `{asked}`; the groups are {', '.join(GROUPS)}")
        names += named
    if sys.platform != "linux":
        parser.error("the benchmarks read CPU time and memory from Linux's /proc")
    # Leaving by an exception stops the servers and removes their folders.
    signal.signal(signal.SIGTERM, signal.default_int_handler)

    figures: list[Figure] = []
    failed = False
    for name in names:
        say(f"{name}…")
        start = time.monotonic()
        try:
            for figure in GROUPS[name]():
                figures.append(figure)
        except (BenchError, OSError) as error:
            say(f"{name} failed: {error}")
            failed = True
        say(f"  took {time.monotonic() - start:.0f} s")

    order = [*AT_LEAST, *AT_MOST]
    ratios = sorted((f for f in figures if isinstance(f, Ratio)), key=lambda f: order.index(f.key))
    print(markdown([*ratios, *(f for f in figures if not isinstance(f, Ratio))]))
    found = {ratio.key: round(ratio.value, 3) for ratio in ratios}
    (TARGET / "bench.json").write_text(json.dumps(found, indent=2) + "\n")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
