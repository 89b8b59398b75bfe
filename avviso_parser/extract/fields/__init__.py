"""One rule for each field. A rule takes a half and the context, and yields readings."""
