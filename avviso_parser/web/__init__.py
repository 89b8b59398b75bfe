"""The server: review pages and a JSON API over the archive. Needs the `serve` extra."""
