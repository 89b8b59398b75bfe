"""Reading a notice that follows up an adjustment: what it does to the event, and what was not understood."""
