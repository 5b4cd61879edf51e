"""A gRPC service that leaves keys, teams, limits, metering and auditing to Driftstack."""
