//! Usage events, rollups and quotas.
