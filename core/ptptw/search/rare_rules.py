"""Shifts, caps and ties must cost a scenario without them nothing. Inner loops ask for them only behind one flag.

The compiler knows that the flag never changes. So where a kernel calls an inlined body once for each of its values,
the plain copy is left with no trace of these rules.
"""

from ptptw.search.records import Network
from ptptw.search.simd import constant, rarely
from ptptw.system.jit import inline_kernel

_has_rare_rules = constant("has_rare_rules")


@inline_kernel
def has_rare_rules(net: Network) -> bool:
    return rarely(_has_rare_rules(net))
