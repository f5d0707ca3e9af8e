"""JSON with exact decimals on the way in, and one line a job or point on the way out."""

import json
import numbers
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from jitpm_milp.files.access import FilePath, faults_at, quoted, read_bytes
from jitpm_milp.files.encodings import decode
from jitpm_milp.files.limits import MAX_FILE_BYTES, MAX_NESTING
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_DIGITS


def read_json(path: FilePath, limit: int = MAX_FILE_BYTES) -> Any:
    """The content of a JSON file, with decimals as `Decimal`. Faults name the file."""
    with faults_at(path):
        return parse_json(decode(read_bytes(path, limit)))


def looks_like_json(data: bytes) -> bool:
    """Whether the bytes, in any Unicode encoding, open a JSON object."""
    return data[:4096].translate(None, b"\0\xef\xbb\xbf\xff\xfe \t\r\n")[:2] in (b'{"', b"{}")


def parse_json(text: str) -> Any:
    """Like `json.loads`, with decimals as `Decimal`, and a key given twice refused."""
    too_deep = InputError(f"the JSON is nested past the limit of {MAX_NESTING} levels")
    try:
        data = json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {_syntax_fault(error)}") from None
    except RecursionError:
        raise too_deep from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError(f"a number is past the limit of {MAX_DIGITS} digits") from None
    if _depth(data) > MAX_NESTING:
        raise too_deep
    return data


def check_version(data: Mapping[str, Any], newest: int) -> None:
    """Refuse a `format_version` that this release does not know."""
    version = data.get("format_version", 1)
    if type(version) is not int or version < 1:
        raise InputError(f"format_version must be a whole number from 1, not {quoted(version)}")
    if version > newest:
        raise InputError(
            f"format_version is {version}, and this jitpm reads up to {newest}; upgrade jitpm"
        )


def json_text(data: Mapping[str, Any]) -> str:
    """ASCII JSON that ends in a newline. An object in a list takes one line."""
    return _layout(data, "") + "\n"


def plain(value: Any) -> Any:
    """`value` in JSON's own types, with floats for decimals and null for what is not finite."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if value is None or isinstance(value, str | int):
        return value
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, numbers.Real | Decimal):
        return number if abs(number := float(value)) < float("inf") else None
    return str(value)


def _layout(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, Mapping) and value:
        lines = (f"{inner}{json.dumps(k)}: {_layout(item, inner)}" for k, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], Mapping):
        return "[\n" + ",\n".join(inner + json.dumps(item) for item in value) + f"\n{indent}]"
    return json.dumps(value)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = f"job {quoted(data['id'])}" if "id" in data else "one object"
        raise InputError(f"the key {quoted(key)} is given twice in {owner}")
    return data


def _depth(data: Any) -> int:
    level = [data] if type(data) in (dict, list) else []
    depth = 0
    while level:
        depth += 1
        level = [
            item
            for holder in level
            for item in (holder.values() if type(holder) is dict else holder)
            if type(item) is dict or type(item) is list
        ]
    return depth


def _syntax_fault(error: json.JSONDecodeError) -> str:
    found = error.doc[error.pos : error.pos + 1]
    if not found:
        return "the file ends too soon"
    if found in "]}" and error.doc[: error.pos].rstrip().endswith(","):
        return f"take out the comma before {found!r}"
    if found in "/#":
        return "JSON has no comments"
    if found in "'“”":
        return 'text needs plain double quotes (")'
    return f"{error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}, at {found!r}"
