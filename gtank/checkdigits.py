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
