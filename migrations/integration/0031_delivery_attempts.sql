-- The last attempts of each webhook delivery.
CREATE TABLE delivery_attempts (
    delivery_id      uuid        NOT NULL REFERENCES deliveries ON DELETE CASCADE,
    number           integer     NOT NULL,
    attempted_at     timestamptz NOT NULL,
    duration_ms      integer     NOT NULL,
    response_status  integer,
    response_excerpt text,
    error            text,
    PRIMARY KEY (delivery_id, number)
);
