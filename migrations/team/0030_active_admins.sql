-- Who can act as an admin of a team now. What an admin made there works only while they are in this
-- view. An account that single sign-on made has no other way in than its identity provider.
CREATE VIEW active_admins AS
SELECT owner_id, member_id
FROM memberships JOIN accounts ON accounts.id = member_id
WHERE role = 'admin' AND status = 'active' AND (
    NOT made_by_sso OR EXISTS (
        SELECT FROM sso_identities JOIN identity_providers ON identity_providers.id = provider_id
        WHERE account_id = member_id AND organization_id = owner_id AND enabled
    )
);
CREATE INDEX sso_identities_by_account ON sso_identities (account_id);
