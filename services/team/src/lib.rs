//! Accounts, sign-in, API keys, teams and mail.
