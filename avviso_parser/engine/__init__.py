"""The adjustment itself: pure, exact, and the same for every contract type and event."""
