"""A long history, written by bulk SQL into the services' own tables."""

from concurrent.futures import ThreadPoolExecutor

from .instance import METERS, Account, Instance

DAYS = 90
ACTIONS = ["api_key.minted", "api_key.revoked", "account.login", "account.updated"]


def load(instance: Instance, usage: dict[Account, int], audit: dict[Account, int]) -> None:
    """Gives accounts so many events and audit entries, spread evenly over the last 90 days."""
    with ThreadPoolExecutor() as pool:
        list(pool.map(instance.sql, [_usage(usage), _audit(audit)]))
    instance.sql("ANALYZE; CHECKPOINT;")


def _usage(counts: dict[Account, int]) -> str:
    if not counts:
        return ""
    # Hours are summed from the events, and days from the hours.
    return f"""
        SET search_path = usage;
        SET work_mem = '256MB';
        INSERT INTO events (account_id, id, meter, quantity, occurred_at, recorded_at)
        SELECT account_id, 'evt_' || 100000000 + n, {_one_of(METERS)}, 1, at, at
        FROM ({_moments(counts)}) AS moments;

        INSERT INTO rollups (account_id, span, starts_at, meter, total)
        SELECT account_id, 'hour', date_bin('1 hour', occurred_at, 'epoch'), meter, sum(quantity)
        FROM events GROUP BY 1, 3, 4 ORDER BY 1, 3, 4;

        INSERT INTO rollups (account_id, span, starts_at, meter, total)
        SELECT account_id, 'day', date_bin('1 day', starts_at, 'epoch'), meter, sum(total)
        FROM rollups GROUP BY 1, 3, 4 ORDER BY 1, 3, 4;
    """


def _audit(counts: dict[Account, int]) -> str:
    # The MACs have the right size but sign nothing. Only verification reads them.
    return f"""
        SET search_path = audit;
        INSERT INTO entries (account_id, id, position, occurred_at, actor_type, actor_account_id,
                             action, target_resource_id, payload, ip_address, user_agent, mac)
        SELECT account_id, lpad(to_hex(n), 32, '0')::uuid,
               n + (SELECT coalesce(max(position), 0) FROM heads), at, 'customer',
               'acc_' || account_id, {_one_of(ACTIONS)}, 'key_' || n % 1000,
               json_build_object('name', 'deploy', 'number', n), '203.0.113.9', 'curl/8.5.0',
               sha256(int8send(n))
        FROM ({_moments(counts)}) AS moments;
    """


def _moments(counts: dict[Account, int]) -> str:
    rows = ", ".join(f"('{account.uuid}'::uuid, {count})" for account, count in counts.items())
    return f"""
        SELECT account_id, n,
               date_trunc('milliseconds', now()) - (count - n) * interval '1 second'
                   * ({DAYS * 86400} / count) AS at
        FROM (VALUES {rows}) AS accounts (account_id, count), generate_series(1, count) AS n
    """


def _one_of(names: list[str]) -> str:
    return f"('{{{','.join(names)}}}'::text[])[n % {len(names)} + 1]"
