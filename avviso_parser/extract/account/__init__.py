"""What became of each clause: it was read, or is routine, or is unread."""
