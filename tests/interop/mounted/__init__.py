"""Real RPC clients call the platform, with the notes example mounted on it."""
