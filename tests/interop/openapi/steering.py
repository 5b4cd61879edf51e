"""Puts real ids and names into generated requests, so that they get past the first check."""

import re
from collections import defaultdict
from itertools import count

# Values, by field name, that a schema cannot tell a generator about.
NAMES = {
    "action": "api_key.revoked",
    "event_type": "tier-changed",
    "keep": "current",
    "meter": "navigate",
    "scopes": ["read"],
    "sort": "email",
    "tier": "api_builder",
    "timezone": "Europe/Lisbon",
}


class Steering:
    def __init__(self, account_id, spared_ids):
        self.account_id = account_id
        self.names = {**NAMES, "account_id": account_id, "actor_account_id": account_id}
        self.spared_ids = spared_ids
        self.ids = defaultdict(list)
        self.turn = count()

    def learn(self, path, body):
        """Notes the ids in a successful answer, for the routes below its path."""
        if isinstance(body, dict):
            lists = [value for value in body.values() if isinstance(value, list)]
            for item in [body, *(item for items in lists for item in items)]:
                found = item.get("id") if isinstance(item, dict) else None
                if found and found not in self.spared_ids and found not in self.ids[path]:
                    self.ids[path].append(found)

    def steer(self, case):
        """A copy of the case that has no made-up account in its headers."""
        has_key = "Idempotency-Key" in (case.headers or {})
        return case.operation.Case(
            path_parameters=self.path_parameters(case),
            headers={"Idempotency-Key": f"key-{next(self.turn)}"} if has_key else {},
            query=self.named(case.query),
            body=self.named(case.body),
            media_type=case.media_type,
        )

    def path_parameters(self, case):
        values = dict(case.path_parameters or {})
        for match in re.finditer(r"/\{(.+?)\}", case.path):
            parent = re.sub(r"\{(.+?)\}", lambda it: str(values[it[1]]), case.path[: match.start()])
            if parent.endswith("/organizations"):
                values[match[1]] = self.account_id
            elif known := self.ids[parent]:
                values[match[1]] = known[next(self.turn) % len(known)]
        return values

    def named(self, value):
        if isinstance(value, list):
            return [self.named(item) for item in value]
        if isinstance(value, dict):
            return {key: self.names.get(key) or self.named(item) for key, item in value.items()}
        return value
