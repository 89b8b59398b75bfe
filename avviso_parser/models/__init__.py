"""Frozen types. The public ones are exported from `avviso_parser`."""
