"""What one tenant's backlog, history or silence costs, as ratios against the quiet case."""
