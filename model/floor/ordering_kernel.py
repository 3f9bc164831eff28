"""Orders one cell's machines: a greedy start, dynamic programming where that is affordable, and iterated local search.

`flow[a, b]` goes from machine a to machine b, and `net` is that less the flow back. Whichever of two machines comes
first, the smaller of their two flows goes backward, so only the net flows decide.
"""

from cellwright.model.arrays import Ints
from cellwright.model.jit import inner, kernel

_MOST_PASSES = 8


@kernel
def order_machines(flow: Ints, net: Ints, order: Ints, work: Ints, subsets: Ints, sums: Ints, rounds: int) -> bool:
    """Rearrange `order`, and return whether its backward flow is proven least. The other arrays are room to work.

    The order ends in a stand-in with no flow, which stays there and is the neighbour of both ends of the line.
    """
    first, end = _greedy_order(net, order, work[0], work[1])
    optimal: bool = end - first <= sums.shape[1]
    if optimal and first < end:
        _insert_while_better(flow, net, order, first, end)
        _exact_order(net, order[first:end], work[0], subsets, sums)
    _iterated_local_search(flow, net, order, work[2], rounds // 4 if optimal else rounds)
    return optimal


@inner
def _greedy_order(net: Ints, order: Ints, into: Ints, out_of: Ints) -> tuple[int, int]:
    """Eades, Lin and Smyth (1993). Return the stretch that is in doubt: the machines outside it are placed optimally.

    A machine that no net flow enters can go first at no loss, and one that none leaves can go last.
    """
    size = len(order) - 1
    for a in range(size):
        for b in range(size):
            out_of[a] += max(0, net[a, b])
            into[a] += max(0, -net[a, b])
    first, end, doubt_first, doubt_end = 0, size, 0, 0
    while first < end:
        pick = first
        for place in range(first, end):
            machine = order[place]
            if into[machine] == 0 or out_of[machine] == 0:
                pick = place
                break
            if out_of[machine] - into[machine] > out_of[order[pick]] - into[order[pick]]:
                pick = place
        machine = order[pick]
        if into[machine] and out_of[machine] and doubt_end == 0:
            doubt_first, doubt_end = first, end
        if into[machine] and out_of[machine] == 0:
            end -= 1
            _move(order, pick, end)
        else:
            _move(order, pick, first)
            first += 1
        for other in range(size):
            into[other] -= max(0, net[machine, other])
            out_of[other] -= max(0, -net[machine, other])
    return doubt_first, doubt_end


@inner
def _exact_order(net: Ints, order: Ints, known: Ints, subsets: Ints, sums: Ints) -> None:
    """Dynamic programming over the sets of machines that come first, for an order better than the one given.

    `subsets` holds, for each set, the least net flow that goes back into it, times 16, plus its last machine.
    `sums` holds the net flow into a machine from a set, by halves of the set: [0] its positive terms, [1] all.
    """
    size, bound = len(order), 0
    for a in range(size):
        known[a] = order[a]
        for half in range(2):
            sums[0, a, half, 0] = sums[1, a, half, 0] = 0
            for b in range(8 * half, min(size, 8 * half + 8)):
                entering, bit = net[order[b], order[a]], 1 << (b - 8 * half)
                if b > a:
                    bound += max(0, entering)
                for others in range(bit):
                    sums[0, a, half, bit + others] = sums[0, a, half, others] + max(0, entering)
                    sums[1, a, half, bit + others] = sums[1, a, half, others] + entering
    everything, unreached = (1 << size) - 1, bound << 4
    for placed in range(everything + 1):
        subsets[placed] = unreached
    subsets[0] = 0
    for placed in range(everything):
        if subsets[placed] >= unreached:
            continue
        rest = everything - placed
        for a in range(size):
            from_placed = sums[1, a, 0, placed & 255] + sums[1, a, 1, placed >> 8]
            from_rest = sums[1, a, 0, rest & 255] + sums[1, a, 1, rest >> 8]
            # In an optimal order, no machine gains by going to the very front or the very end.
            if rest >> a & 1 and from_placed >= 0 >= from_rest:
                backward = (subsets[placed] >> 4) + sums[0, a, 0, rest & 255] + sums[0, a, 1, rest >> 8]
                subsets[placed | 1 << a] = min(subsets[placed | 1 << a], backward << 4 | a)
    if subsets[everything] < unreached:
        for place in range(size - 1, -1, -1):
            last = subsets[everything] & 15
            order[place] = known[last]
            everything -= 1 << last


@inner
def _iterated_local_search(flow: Ints, net: Ints, order: Ints, trial: Ints, rounds: int) -> None:
    """Lessen the backward flow and, among orders that tie in it, raise the flow to the next machine."""
    size, random, best_backward, best_forward = len(order) - 1, 1, 0, 0
    for turn in range(rounds + 1):
        for place in range(size + 1):
            trial[place] = order[place]
        for _ in range(2 + size // 6 if turn else 0):
            random = random * 48271 % 2147483647
            _move(trial, random % size, random // size % size)
        _insert_while_better(flow, net, trial, 0, size)
        backward = forward = 0
        for place in range(size):
            forward += flow[trial[place], trial[place + 1]]
            for earlier in range(place):
                backward += flow[trial[place], trial[earlier]]
        if turn == 0 or backward < best_backward or (backward == best_backward and forward > best_forward):
            best_backward, best_forward = backward, forward
            for place in range(size):
                order[place] = trial[place]


@inner
def _insert_while_better(flow: Ints, net: Ints, order: Ints, first: int, end: int) -> None:
    """Move each machine of a stretch to its best place in it, until none has a better one."""
    for _ in range(_MOST_PASSES):
        moved = False
        for source in range(first, end):
            machine, left, right = order[source], order[source - 1], order[source + 1]
            best, best_gain = source, 0
            best_forward = flow[left, machine] + flow[machine, right] - flow[left, right]
            for step in range(-1, 2, 2):
                gain, target = 0, source + step
                while first <= target < end:
                    gain -= step * net[machine, order[target]]
                    if gain >= best_gain:
                        left, right = order[target - (step < 0)], order[target + (step > 0)]
                        forward = flow[left, machine] + flow[machine, right] - flow[left, right]
                        if gain > best_gain or forward > best_forward:
                            best, best_gain, best_forward = target, gain, forward
                    target += step
            if best != source:
                _move(order, source, best)
                moved = True
        if not moved:
            return


@inner
def _move(order: Ints, source: int, target: int) -> None:
    machine, step = order[source], 1 if target > source else -1
    for place in range(source, target, step):
        order[place] = order[place + step]
    order[target] = machine
