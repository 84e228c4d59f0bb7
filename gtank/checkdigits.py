"""Check-digit schemes. Each takes a string of decimal digits that ends with its check digit."""

from collections.abc import Callable


def luhn(digits: str) -> bool:
    """The scheme of card numbers and IMEIs.

    >>> luhn("79927398713")
    True
    """
    doubled = sum(sum(divmod(2 * int(digit), 10)) for digit in digits[-2::-2])
    return (doubled + sum(map(int, digits[::-2]))) % 10 == 0


def gs1(digits: str) -> bool:
    """The scheme of EAN, UPC and other bar codes.

    >>> gs1("4006381333931")
    True
    """
    return (3 * sum(map(int, digits[-2::-2])) + sum(map(int, digits[::-2]))) % 10 == 0


SCHEMES: dict[str, Callable[[str], bool]] = {"luhn": luhn, "gs1": gs1}


def _weighted_11(digits: str) -> bool:
    """The scheme of the old ISBN."""
    return sum(weight * int(digit) for weight, digit in enumerate(reversed(digits), 1)) % 11 == 0


# Schemes that can be recognised, and that --check-digit any then removes.
OTHER_SCHEMES: dict[str, Callable[[str], bool]] = {
    "modulo 7": lambda digits: int(digits) // 10 % 7 == int(digits[-1]),
    "modulo 9": lambda digits: int(digits) // 10 % 9 == int(digits[-1]) % 9,
    "modulo 11": _weighted_11,
    "digit sum": lambda digits: sum(map(int, digits[:-1])) % 10 == int(digits[-1]),
}
