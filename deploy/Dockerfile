# From the repository's root:
#   docker build -f deploy/Dockerfile -t driftstack .
#   docker build -f deploy/Dockerfile -t driftstack-browser --target browser .

# Debian drops a version once it has a successor, so packages are not pinned.
# hadolint global ignore=DL3008

FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/usr/local/cargo/registry --mount=type=cache,target=/source/target \
    for program in driftstack driftstack-gateway driftstack-team driftstack-usage driftstack-audit \
        driftstack-integration driftstack-session; do set -- "$@" --bin "$program"; done \
    && cargo build --release --locked "$@" \
    && mkdir /programs \
    && find target/release -maxdepth 1 -type f -executable -exec install -s -t /programs {} +

FROM debian:bookworm-slim AS base
# curl is for health checks, and tini reaps the helpers that git and Chromium leave behind.
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl git tini \
    && rm -rf /var/lib/apt/lists/* \
    && groupadd --gid 10001 driftstack \
    && useradd --uid 10001 --gid 10001 --no-log-init --home-dir /tmp --shell /usr/sbin/nologin driftstack
COPY LICENSE /usr/share/doc/driftstack/LICENSE
COPY --from=build /programs/ /usr/local/bin/
ENV DRIFTSTACK_GATEWAY__LISTEN=0.0.0.0:8080
USER 10001:10001
EXPOSE 8080
ENTRYPOINT ["tini", "--"]
CMD ["driftstack", "serve"]

# For the session service, and for `driftstack serve` with browser sessions.
FROM base AS browser
USER 0
RUN apt-get update \
    && apt-get install -y --no-install-recommends chromium chromium-driver fonts-liberation \
    && rm -rf /var/lib/apt/lists/*
USER 10001:10001

FROM base AS plain
