CREATE INDEX mailed_tokens_expiry ON mailed_tokens (expires_at);
