"""Hands an instance to `metaheur` as arrays, and takes checked schedules back."""
