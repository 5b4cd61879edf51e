# Needs Python 3.10 or later on PATH, with requirements.txt installed.

# The folder that holds driftstack/options/v1/options.proto and google/api.
DRIFTSTACK_PROTOS ?= ../../proto
NOTES_LISTEN ?= 127.0.0.1:7201

.PHONY: run check generate

run: generate data/mount.secret
	PYTHONPATH=generated exec python3 -m service --listen $(NOTES_LISTEN) \
		--secret-file data/mount.secret --database data/notes.sqlite

check: generate
	python3 -m mypy

# Without the __init__.py, Driftstack's Python client would hide the package of the same name here.
generate:
	mkdir -p generated
	python3 -m grpc_tools.protoc -I proto -I $(DRIFTSTACK_PROTOS) \
		--python_out=generated --grpc_python_out=generated \
		--mypy_out=quiet:generated --mypy_grpc_out=quiet:generated \
		notes/v1/notes.proto driftstack/options/v1/options.proto
	touch generated/driftstack/__init__.py

.DELETE_ON_ERROR:
data/mount.secret:
	umask 077 && mkdir -p data && python3 -c 'import secrets; print(secrets.token_hex(32))' >$@
