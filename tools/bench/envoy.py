"""Envoy as a JSON transcoder, with all that its guide to benchmarking says to turn off."""

import json
from contextlib import AbstractContextManager
from pathlib import Path

from .figures import require
from .processes import TARGET, Process, listening, running

PROGRAM = TARGET / "bench-tools/envoy/_bin/envoy"
TYPES = "type.googleapis.com/envoy.extensions."


def serve(
    folder: Path, port: int, backend: int, descriptors: Path
) -> AbstractContextManager[Process]:
    """One worker, and no admin listener, statistics, access log or request ids."""
    require(PROGRAM.exists(), f"{PROGRAM} is missing: `make bench` installs it")
    config = folder / "envoy.json"
    resources = {"listeners": [_listener(port, descriptors)], "clusters": [_cluster(backend)]}
    no_statistics = {"stats_matcher": {"reject_all": True}}
    config.write_text(json.dumps({"static_resources": resources, "stats_config": no_statistics}))
    options = ["--concurrency", "1", "--disable-hot-restart", "--log-level", "error"]
    return running([PROGRAM, "-c", config, *options], folder / "envoy.log", listening(port))


def _listener(port: int, descriptors: Path) -> object:
    transcoder = _extension(
        "filters.http.grpc_json_transcoder.v3.GrpcJsonTranscoder",
        proto_descriptor=str(descriptors),
        services=["bench.v1.OrderService"],
        print_options={"preserve_proto_field_names": True, "always_print_primitive_fields": True},
    )
    router = _extension(
        "filters.http.router.v3.Router", dynamic_stats=False, suppress_envoy_headers=True
    )
    route = {"match": {"prefix": "/"}, "route": {"cluster": "backend", "timeout": "30s"}}
    manager = _extension(
        "filters.network.http_connection_manager.v3.HttpConnectionManager",
        stat_prefix="bench",
        generate_request_id=False,
        route_config={"virtual_hosts": [{"name": "all", "domains": ["*"], "routes": [route]}]},
        http_filters=[
            {"name": "transcoder", "typed_config": transcoder},
            {"name": "router", "typed_config": router},
        ],
    )
    chain = {"filters": [{"name": "http", "typed_config": manager}]}
    return {"address": _loopback(port), "filter_chains": [chain]}


def _cluster(port: int) -> object:
    options = "upstreams.http.v3.HttpProtocolOptions"
    http2 = _extension(options, explicit_http_config={"http2_protocol_options": {}})
    endpoints = [{"lb_endpoints": [{"endpoint": {"address": _loopback(port)}}]}]
    return {
        "name": "backend",
        "typed_extension_protocol_options": {f"envoy.extensions.{options}": http2},
        "load_assignment": {"cluster_name": "backend", "endpoints": endpoints},
    }


def _extension(kind: str, **fields: object) -> object:
    return {"@type": TYPES + kind, **fields}


def _loopback(port: int) -> object:
    return {"socket_address": {"address": "127.0.0.1", "port_value": port}}
