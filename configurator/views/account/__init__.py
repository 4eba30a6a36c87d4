"""Pages about who may get in: sign-in, password, tokens, members and the log."""
