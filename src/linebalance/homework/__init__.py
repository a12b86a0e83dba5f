"""Setting homework, with a different line for each student, and marking it."""

from typing import TYPE_CHECKING

from linebalance.core.lazy import exports

if TYPE_CHECKING:
    from linebalance.homework.marking import mark as mark
    from linebalance.homework.setting import set_homework as set_homework

_HOMES = {"mark": "marking", "set_homework": "setting"}

__all__ = list(_HOMES)
__getattr__, __dir__ = exports(__name__, _HOMES)
