"""`jitpm example`."""

import os
from pathlib import Path

from jitpm_milp.cli.flags import argument, command
from jitpm_milp.cli.terminal import emit, notify
from jitpm_milp.problem.errors import InputError, raise_faults


@command(folder=argument("[DIR]", "Where to put them.", default=Path(), shown="here"))
def example(folder: Path) -> None:
    """Write example files to try the other commands on.

    shop.xlsx holds a whole shop to start from: orders, shifts, closed days, set-ups and settings.
    plant.xlsx holds one with three machines.

    \b
    Example:
      jitpm example
      jitpm solve example.json --out plan
      jitpm solve shop.xlsx --out week
    """
    from jitpm_milp.files.access import read_bytes
    from jitpm_milp.files.atomic import ensure_writable, write_atomically
    from jitpm_milp.files.bundled import instances_folder
    from jitpm_milp.files.shop.example import example_workbook, plant_workbook

    copies = {folder / p.name: read_bytes(p) for p in sorted(instances_folder().glob("example.*"))}
    if not copies:
        raise InputError("this installation has lost its examples; install jitpm again")
    copies[folder / "shop.xlsx"] = example_workbook()
    copies[folder / "plant.xlsx"] = plant_workbook()
    ensure_writable(folder)
    # An example that was edited is somebody's work.
    raise_faults(
        f"{path}: is there already and differs from the example; name another folder"
        for path, content in copies.items()
        if os.path.lexists(path)
        and not (os.access(path, os.R_OK) and path.is_file() and path.read_bytes() == content)
    )
    for path, content in copies.items():
        write_atomically(path, content)
    emit("".join(f"{path}\n" for path in copies))
    notify(f"now try: jitpm solve {folder / 'example.json'} --out plan")
    notify(f"or, for a planner's week: jitpm solve {folder / 'shop.xlsx'} --out week")
