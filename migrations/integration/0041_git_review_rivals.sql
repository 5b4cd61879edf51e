-- The project's published version when a review was last pushed to. If another is in force by the
-- merge, it was chosen later.
CREATE TABLE git_review_rivals (
    binding_id  uuid PRIMARY KEY REFERENCES git_reviews ON DELETE CASCADE,
    version_id  uuid NOT NULL,
    in_force_id uuid
);
