"""Changing a plan in a way that can be undone."""

from hybrid.native import Ints, compiled
from hybrid.shop.heuristics.ruin_recreate.state import Trail


@compiled
def write(trail: Trail, array: Ints, index: int, value: int) -> None:
    """Set an item of one of the plan's arrays. Each ends with its own place in the memory."""
    if trail.size < len(trail.word):
        trail.word[trail.size] = array[len(array) - 1] + index
        trail.old[trail.size] = array[index]
        trail.size += 1
    else:
        trail.overflowed = 1
    array[index] = value


@compiled
def add(trail: Trail, array: Ints, index: int, amount: int) -> None:
    """Add to an item of one of the plan's arrays."""
    if amount:
        write(trail, array, index, array[index] + amount)


@compiled
def undo(trail: Trail, size: int) -> None:
    """Go back to when the trail had this size."""
    while trail.size > size and not trail.overflowed:
        trail.size -= 1
        trail.memory[trail.word[trail.size]] = trail.old[trail.size]


@compiled
def take_free(trail: Trail, links: Ints) -> int:
    """An unused node of a linked list. `links` has one more entry than there are nodes, for the first free one."""
    head = len(links) - 2
    node = links[head]
    write(trail, links, head, links[node])
    return node


@compiled
def give_back(trail: Trail, links: Ints, node: int) -> None:
    """Return a node that `take_free` gave."""
    head = len(links) - 2
    write(trail, links, node, links[head])
    write(trail, links, head, node)
