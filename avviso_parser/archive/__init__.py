"""The SQLite archive: what came in, what was read from it, the jobs, and what people decided."""
