"""Exact numbers: a float given as data means the decimal that it prints as."""

import numbers
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_DIGITS

Figure = int | float
"""A reported figure: an int where the data are whole, else the float nearest the exact value."""

Number = int | float | Fraction
"""Stored data: a Fraction only where neither an int nor a float would be exact."""

_BOUND = 10**MAX_DIGITS
"""The least whole number that has too many digits."""


def exact(value: object, name: str = "the value") -> Fraction:
    """The exact value of an int, float, Decimal or Fraction, NumPy's included."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise InputError(f"{name} must be a number, not {_shorten(repr(value))}")
    if isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        number = _from_decimal(value, name)
    if abs(number.numerator) >= _BOUND * number.denominator or number.denominator > _BOUND:
        raise _too_many_digits(name)
    return number


def stored(value: object, name: str = "the value") -> Number:
    """The plainest type that `exact` reads back as the same value."""
    if type(value) is int and abs(value) < _BOUND:
        return value
    # A float prints at most 17 digits, so in this range it cannot pass `MAX_DIGITS`.
    if type(value) is float and 1e-20 < abs(value) < 1e15 and not value.is_integer():
        return value
    number = exact(value, name)
    if number.denominator == 1:
        return number.numerator
    nearest = float(number)
    return nearest if Fraction(repr(nearest)) == number else number


def positive(value: object, name: str) -> Number:
    """`value` as it is stored, which must be above 0."""
    if (number := stored(value, name)) <= 0:
        raise InputError(f"{name} must be above 0, not {show(number)}")
    return number


def not_negative(value: object, name: str) -> Number:
    """`value` as it is stored, which must be 0 or more."""
    if (number := stored(value, name)) < 0:
        raise InputError(f"{name} must be 0 or more, not {show(number)}")
    return number


def rational(value: Number | None) -> Any:
    """A stored number as an int or a `Fraction`, which is quicker than `exact`. None stays."""
    return exact(value) if isinstance(value, float) else value


def figure(value: Fraction, whole: bool) -> Figure:
    """`value` as users get it; `whole` says that the data behind it are whole."""
    return int(value) if whole and value.denominator == 1 else float(value)


def show(value: Number) -> str:
    """A number for a message or a table: no trailing '.0', and no digits lost."""
    # From 1e16 on, Python prints a float with an exponent, and so without '.0'.
    if isinstance(value, int) or (-1e16 < value < 1e16 and value == int(value)):
        return str(int(value))
    return repr(float(value))


def whole_number(value: object, name: str, least: int = 1) -> int:
    """`value` as an int, which must be `least` or more."""
    number = stored(value, name)
    if not isinstance(number, int) or number < least:
        raise InputError(f"{name} must be a whole number from {least}, not {show(number)}")
    return number


def _from_decimal(value: object, name: str) -> Fraction:
    try:
        decimal = Decimal(str(value))
    except InvalidOperation:
        raise InputError(f"{name} must be a number, not {_shorten(repr(value))}") from None
    if not decimal.is_finite():
        raise InputError(f"{name} must be a finite number, not {value}")
    if not decimal:
        return Fraction(0)
    # Checked before converting: 1e999999999 would take minutes to write out.
    if abs(decimal.adjusted()) > MAX_DIGITS or len(decimal.as_tuple().digits) > 4 * MAX_DIGITS:
        raise _too_many_digits(name)
    return Fraction(decimal)


def _too_many_digits(name: str) -> InputError:
    return InputError(
        f"{name} is past the limit of {MAX_DIGITS} digits before or after the decimal point"
    )


def _shorten(text: str) -> str:
    return text if len(text) <= 60 else text[:57] + "..."
