"""Bytes to text, with a map back to page and position. Readers know file formats, not finance."""
