"""From a notice and a person's inputs to a job."""
