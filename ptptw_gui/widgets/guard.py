"""Keeps an unexpected exception in an event handler from ending the process.

On Python 3.11 PySide6 crashes if an exception that C code raised, such as an IndexError, leaves an
overridden method. Caught and raised again it is a whole object, and reaches `sys.excepthook` as usual.
"""

from collections.abc import Callable
from functools import wraps
from inspect import isfunction
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


def guarded(cls: Class) -> Class:
    """For a class that overrides methods of Qt's."""
    qt_bases = [base for base in cls.__mro__ if base.__module__.startswith("PySide6.")]
    for name, method in list(vars(cls).items()):
        if isfunction(method) and not name.startswith("_") and any(hasattr(base, name) for base in qt_bases):
            setattr(cls, name, _raising_again(method))
    return cls


def _raising_again(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        try:
            return method(*arguments, **keywords)
        except Exception:
            raise

    return wrapper
