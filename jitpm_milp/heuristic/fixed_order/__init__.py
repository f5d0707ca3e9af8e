"""Plans whose jobs keep a given order. Nothing here needs the compiler."""
