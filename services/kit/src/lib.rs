//! What every Driftstack service needs, once.
