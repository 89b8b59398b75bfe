"""A job as a pure function of every notice on its event, and of what people have supplied and decided."""
