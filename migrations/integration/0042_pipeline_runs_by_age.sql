CREATE INDEX pipeline_runs_by_age ON pipeline_runs (created_at);
