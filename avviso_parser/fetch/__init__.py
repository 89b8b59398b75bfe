"""Downloading notices: those that a listing page or a feed links to, and the messages of a mailbox."""
