"""The instances that ship with the package."""

from pathlib import Path


def instances_folder() -> Path:
    """`instances`: inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    inside = package / "instances"
    return inside if inside.is_dir() else package.parent / "instances"
