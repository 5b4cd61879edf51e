VENV := target/venv/bin
BIOME := tests/interop/node_modules/.bin/biome
TSC := tests/interop/node_modules/.bin/tsc
NOTES := PATH="$$PWD/$(VENV):$$PATH" $(MAKE) --silent -C examples/notes
CONTRACT := cargo run --locked --quiet --bin driftstack-contract --
CONTRACT_FORMAT := text
BENCH_FEATURE := --features driftstack-bench-backend/bench
PROGRAMS := driftstack $(addprefix driftstack-,gateway team usage audit integration session)

.DEFAULT_GOAL := help
.PHONY: help run example test check check-contract snapshot interop bench soak release-dump fmt build dist
.PHONY: setup setup-run setup-lint setup-cc setup-python setup-node setup-bench

# Two package installations cannot run at once, and cargo uses every core by itself.
.NOTPARALLEL:

help: ## List these commands
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-12s %s\n", $$1, $$2 }' Makefile

# `cargo run` takes no --workspace. This selects the same packages, as the workspace has no default
# members, so `run` and `test` share their compiled dependencies.
run: setup-run ## Serve the platform from .driftstack (options: ARGS="--port 9000")
	cargo run --locked --bin driftstack -- dev $(ARGS)

example: setup-python ## Serve the notes example, for the platform to mount (docs/mounting.md)
	@$(NOTES) run

test: build ## Run the Rust tests
	cargo test --workspace --locked

check: setup-lint check-contract ## Check the contract, and the formatting, lints and types of all the sources
	cargo fmt --all --check
	cargo clippy --workspace --all-targets $(BENCH_FEATURE) --locked -- --deny warnings
	$(VENV)/buf lint
	$(VENV)/buf format --diff --exit-code
	$(VENV)/ruff check
	$(VENV)/ruff format --check
	$(VENV)/mypy --strict --cache-dir target/mypy tools/bench
	$(VENV)/shellcheck scripts/make-dist scripts/try-installs deploy/debian/p*
	$(NOTES) check
	$(BIOME) ci --error-on-warnings
	$(TSC) --project gateway

check-contract: setup-cc setup-python
	$(CONTRACT) check --format $(CONTRACT_FORMAT) --write-base target/contract-base.binpb
	$(VENV)/buf breaking proto --against target/contract-base.binpb --exclude-imports

snapshot: setup-cc ## Record a change to the protos in proto/snapshots (docs/versioning.md)
	$(CONTRACT) snapshot

interop: build setup-node ## Drive the platform with outside clients and Chromium, and validate deploy/
	@[ "$$(uname)" != Linux ] || scripts/install-packages systemd
	$(VENV)/python -m pytest -p no:cacheprovider tests/interop

bench: setup-bench ## Measure release builds (some groups only: ARGS="gateway ingest")
ifndef BENCH_PROGRAMS
	cargo build --release --workspace $(BENCH_FEATURE) --locked \
		--bin driftstack --bin driftstack-gateway --bin driftstack-bench-backend
endif
	PYTHONPATH=tools $(VENV)/python -B -m bench $(ARGS)

soak: setup-run ## Break release builds under load for ten minutes (options: ARGS="--seconds 120 --seed 7")
	cargo build --release --workspace --bins --example soak --locked
	target/release/examples/soak --programs target/release $(ARGS)

release-dump: setup-run ## Keep a release's data for the upgrade tests (ARGS="PROGRAMS tests/releases/COMMIT")
	cargo build --workspace --bins --example dump_release --locked
	"$(or $(CARGO_TARGET_DIR),target)/debug/examples/dump_release" $(ARGS)

fmt: setup-lint ## Format all the sources
	cargo fmt --all
	$(VENV)/buf format --write
	$(VENV)/ruff check --select I --fix
	$(VENV)/ruff format
	$(BIOME) check --write --linter-enabled=false

build: setup-run setup-python ## Build the programs and their tests
	cargo build --workspace --all-targets --locked

dist: setup-cc ## Pack release builds into a tarball and a Debian package, in target/dist
	cargo build --release --workspace --locked $(addprefix --bin ,$(PROGRAMS))
	scripts/make-dist "$(or $(CARGO_TARGET_DIR),target)/release"

setup: setup-run setup-lint ## Install whatever the commands above need and this machine lacks

setup-run:
	@scripts/install-packages cc git postgres redis chromium curl jq

setup-lint: setup-cc setup-python setup-node

setup-cc:
	@scripts/install-packages cc

setup-python:
	@scripts/install-packages git python
	@scripts/make-venv

# Envoy is large and only the benchmarks use it, so it stays out of the venv.
setup-bench: setup-run setup-python
	@scripts/install-packages git wrk
	@cmp -s tools/bench/requirements.txt target/bench-tools/requirements.txt || { \
		$(VENV)/python -m pip install --quiet --disable-pip-version-check --no-deps --upgrade \
			--target target/bench-tools --requirement tools/bench/requirements.txt && \
		cp tools/bench/requirements.txt target/bench-tools; }

# Only `check`, `fmt` and `interop` use Node.js.
setup-node:
	@scripts/install-packages node
	@scripts/make-node-modules
