"""`python -m jitpm` is the `jitpm` command."""

from jitpm_milp.cli.entry import main

if __name__ == "__main__":
    main()
