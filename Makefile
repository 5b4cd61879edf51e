VENV := target/venv/bin

.DEFAULT_GOAL := help
.PHONY: help run test check interop fmt build setup setup-run setup-lint

# Two package installations cannot run at once, and cargo uses every core by itself.
.NOTPARALLEL:

help: ## List these commands
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-8s %s\n", $$1, $$2 }' Makefile

# `cargo run` takes no --workspace. This selects the same packages, as the workspace has no default
# members, so `run` and `test` share their compiled dependencies.
run: setup-run ## Serve the platform from .driftstack (options: ARGS="--port 9000")
	cargo run --locked --bin driftstack -- dev $(ARGS)

test: build ## Run the Rust tests
	cargo test --workspace --locked

check: setup-lint ## Check formatting and lints of the Rust, protobuf and Python sources
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- --deny warnings
	$(VENV)/buf lint
	$(VENV)/buf format --diff --exit-code
	$(VENV)/ruff check
	$(VENV)/ruff format --check

interop: build ## Drive the platform with outside clients
	$(VENV)/python -m pytest -p no:cacheprovider tests/interop

fmt: setup-lint ## Format the Rust, protobuf and Python sources
	cargo fmt --all
	$(VENV)/buf format --write
	$(VENV)/ruff check --select I --fix
	$(VENV)/ruff format

build: setup ## Build the programs and their tests
	cargo build --workspace --all-targets --locked

setup: ## Install whatever the commands above need and this machine lacks
	@scripts/install-packages cc postgres redis curl jq git python
	@scripts/make-venv

setup-run:
	@scripts/install-packages cc postgres redis curl jq

setup-lint:
	@scripts/install-packages cc git python
	@scripts/make-venv
