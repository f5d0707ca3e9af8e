"""The `jitpm` command: one thin module a command."""
