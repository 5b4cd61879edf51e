"""Serves notes to a Driftstack gateway until SIGINT or SIGTERM."""

import argparse
import logging
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
from notes.v1.notes_pb2_grpc import add_NotesServiceServicer_to_server

from .gateway import GatewayOnly
from .handler import Notes
from .store import Store

MIN_SECRET_LENGTH = 32
# An open stream holds a thread, and the gateway lets one account open 50.
THREADS = 200
STOP_GRACE_SECONDS = 10


def main() -> None:
    parser = argparse.ArgumentParser(prog="service", description=__doc__)
    parser.add_argument("--listen", required=True, metavar="HOST:PORT")
    parser.add_argument("--secret-file", required=True, type=Path)
    parser.add_argument("--database", required=True, type=Path)
    options = parser.parse_args()
    logging.basicConfig()

    try:
        secret = options.secret_file.read_text("utf-8-sig").strip().encode()
    except (OSError, UnicodeError) as error:
        parser.error(f"cannot read the secret: {error}")
    if len(secret) < MIN_SECRET_LENGTH:
        parser.error(f"the secret must be at least {MIN_SECRET_LENGTH} characters")

    server = grpc.server(
        ThreadPoolExecutor(THREADS),
        interceptors=[GatewayOnly(secret)],
        # Otherwise a second copy would share the port in silence.
        options=[("grpc.so_reuseport", 0)],
    )
    add_NotesServiceServicer_to_server(Notes(Store(options.database)), server)
    try:
        port = server.add_insecure_port(options.listen)
    except RuntimeError:
        parser.error(f"cannot listen on {options.listen}; is the port in use?")

    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: server.stop(STOP_GRACE_SECONDS))
    server.start()
    print(f"Notes is serving port {port}", flush=True)
    server.wait_for_termination()


if __name__ == "__main__":
    main()
