"""Files and processes: what the operating system is asked for, with no knowledge of notices."""
