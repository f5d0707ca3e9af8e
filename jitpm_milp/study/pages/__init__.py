"""The offline reports of a study and of a tuning."""
