-- The quotas that a line was announced for, so that a new quota has alerts of its own. Empty if an
-- earlier release made the row, which did not note the quota.
ALTER TABLE quota_alerts ADD quotas bigint[] NOT NULL DEFAULT '{}';

CREATE INDEX quota_alerts_by_month ON quota_alerts (month);
