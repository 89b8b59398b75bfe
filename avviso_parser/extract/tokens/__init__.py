"""Each half as a string of tokens, and the rules that match such strings."""
