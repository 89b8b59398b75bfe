"""Downloading the notices that a listing page or a feed links to."""
