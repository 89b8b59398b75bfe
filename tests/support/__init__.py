"""What tests and benchmarks share: notices, makers of files, and servers on loopback."""
