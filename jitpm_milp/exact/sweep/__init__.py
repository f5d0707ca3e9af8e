"""The epsilon-constraint sweep: what is known of the front, what to do next, and who does it."""
