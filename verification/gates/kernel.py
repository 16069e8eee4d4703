"""The event loop.

Signals and loads are *nodes*, each with at most one pending event: "toggle". Asking a node to toggle
while one is pending cancels it instead, which is inertial filtering. Pending nodes hang in circular,
doubly linked lists, one for each tick of a timing wheel that is longer than any delay. `links` has a
row for each signal, then for each load, then for the head of each list.
"""

import numpy as np
from numpy.typing import NDArray

from polar.jit import compiled, inner
from verification.gates.models import CAPTURE, OUTPUT_BITS

Ints = NDArray[np.int32]

NEXT, PREVIOUS = range(2)
"""Columns of `links`. NEXT is IDLE for a node with no event."""
IDLE = -1
VALUE, FIRST_LOAD, TOGGLES, HIGH_TICKS, COUNTS_FROM = range(5)
"""Columns of `signals`. HIGH_TICKS is the sum of the times of the falls less that of the rises. A toggle
before the time COUNTS_FROM ends a pulse too short to count."""
CELL, ROW, MASK, WIRE_RISE, WIRE_FALL = range(5)
"""Columns of `loads`, which are sorted by their signal. ROW is where their input's table row starts."""
VECTOR, PROMISED, FIRST_SIGNAL, FIRST_DELAY, HISTORY = range(5)
"""Columns of `cells`. PROMISED holds the outputs as they will be once pending events have happened.
HISTORY is a hash of all the values that a register has taken, in their order."""
NOW, PENDING = range(2)
"""Entries of `clock`."""


@inner
def _request(links: Ints, node: int, head: int) -> int:
    """Queue a toggle, or cancel the pending one. Returns the change in the number of events."""
    following = links[node, NEXT]
    if following != IDLE:
        previous = links[node, PREVIOUS]
        links[previous, NEXT] = following
        links[following, PREVIOUS] = previous
        links[node, NEXT] = IDLE
        return -1
    last = links[head, PREVIOUS]
    links[node, NEXT] = head
    links[node, PREVIOUS] = last
    links[last, NEXT] = node
    links[head, PREVIOUS] = node
    return 1


@compiled
def advance(
    toggled: Ints,
    until: int,
    budget: int,
    shortest_pulse: int,
    clock: NDArray[np.int64],
    links: Ints,
    signals: NDArray[np.int64],
    loads: Ints,
    cells: Ints,
    visits: NDArray[np.int64],
    steps: Ints,
    slots: NDArray[np.int16],
    delays: Ints,
) -> bool:
    """Toggle some signals now, and run every event before `until`. False if `budget` events do not do.

    `visits` counts how often each entry of `steps` is used.
    """
    first_load = len(signals) - 1  # The last row only closes the last signal's list of loads.
    first_head = first_load + len(loads)
    wheel = len(links) - first_head - 1
    now, pending = clock[NOW], clock[PENDING]
    for signal in toggled:
        pending += _request(links, signal, first_head + (now & wheel))
    while pending and now < until:
        head = first_head + (now & wheel)
        node = links[head, NEXT]
        if node == head:
            now += 1
            continue
        budget -= 1
        if budget < 0:
            return False
        pending += _request(links, node, head)
        value = 0
        if node < first_load:
            value = signals[node, VALUE] ^ 1
            signals[node, VALUE] = value
            counts = now >= signals[node, COUNTS_FROM]
            signals[node, TOGGLES] += 1 if counts else -1
            signals[node, COUNTS_FROM] = now + shortest_pulse if counts else 0
            signals[node, HIGH_TICKS] += -now if value else now
            start, stop = signals[node, FIRST_LOAD], signals[node + 1, FIRST_LOAD]
        else:
            start = node - first_load
            stop = start + 1
        for load in range(start, stop):
            if node < first_load:
                wire = loads[load, WIRE_FALL - value]
                if wire or links[first_load + load, NEXT] != IDLE:
                    pending += _request(links, first_load + load, first_head + (now + wire & wheel))
                    continue
            cell = loads[load, CELL]
            entry = loads[load, ROW] + (cells[cell, VECTOR] ^ loads[load, MASK])
            step = steps[entry]
            visits[entry] += 1
            outputs = step & (1 << OUTPUT_BITS) - 1
            if step >= CAPTURE:
                step -= CAPTURE
                cells[cell, HISTORY] = cells[cell, HISTORY] * 1000003 + outputs + 1
            changed = outputs ^ cells[cell, PROMISED]
            cells[cell, VECTOR] = step >> OUTPUT_BITS
            cells[cell, PROMISED] = outputs
            output = 0
            while changed:
                if changed & 1:
                    due = now + delays[cells[cell, FIRST_DELAY] + slots[entry, output]]
                    pending += _request(links, cells[cell, FIRST_SIGNAL] + output, first_head + (due & wheel))
                changed >>= 1
                output += 1
    clock[NOW], clock[PENDING] = max(until, now), pending
    return True
