"""Single runs: who runs, where the record is kept, and getting many of them done."""
