"""Who may do what: users, roles, credentials, and the record of changes."""
