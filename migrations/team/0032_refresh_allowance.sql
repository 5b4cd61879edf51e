-- When the session's allowance of refreshes is whole again. NULL: it was never refreshed.
ALTER TABLE web_sessions ADD refreshes_restored_at timestamptz;
