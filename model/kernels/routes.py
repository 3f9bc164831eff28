"""Similarity of two routes, by each of the three measures."""

import math

from cellwright.model.arrays import Floats, Ints
from cellwright.model.jit import hot, inner, kernel
from cellwright.model.similarity import JACCARD, LCS, Routes

_WORD_STEPS = 62
_FULL_WORD = (1 << _WORD_STEPS) - 1


@hot
def _bits_set(word: int) -> int:
    # LLVM knows this loop, and makes it one instruction.
    count = 0
    while word:
        word &= word - 1
        count += 1
    return count


@inner
def _common_runs(steps: Ints, a: int, a_end: int, b: int, b_end: int, work: Ints) -> tuple[float, int]:
    """Return the sum of (9)'s terms for runs of two or more machines, and the longest common run.

    Starts of equal runs share a class. Each round lengthens the runs by one machine, which splits the classes,
    and drops those that only one route still has. A class counts as often as it occurs in both routes.
    One with a single start in each route cannot split, so it is followed to its end at once.
    """
    starts, classes, next_starts, next_classes = work[0], work[1], work[2], work[3]
    in_a, in_b, slot, seen, endings = work[4], work[5], work[6], work[7], work[8]
    shorter = min(a_end - a, b_end - b)
    live = a_end - a + b_end - b
    for i in range(live):
        starts[i] = a + i if i < a_end - a else b + i - (a_end - a)
    classes[0], classes[1], class_count = 0, live, 1
    total, length, followed = 0.0, 0, 0
    while True:
        common = next_count = live = 0
        next_classes[0] = 0
        for k in range(class_count):
            if length and classes[k + 1] - classes[k] == 2:
                from_a, from_b, end = starts[classes[k]], starts[classes[k] + 1], length
                while from_a + end < a_end and from_b + end < b_end and steps[from_a + end] == steps[from_b + end]:
                    end += 1
                endings[end] += 1
                followed += 1
                continue
            kinds = 0
            for i in range(classes[k], classes[k + 1]):
                is_a = a <= starts[i] < a_end
                if starts[i] + length < (a_end if is_a else b_end):
                    machine = steps[starts[i] + length]
                    if in_a[machine] + in_b[machine] == 0:
                        seen[kinds] = machine
                        kinds += 1
                    in_a[machine] += is_a
                    in_b[machine] += not is_a
            for j in range(kinds):
                machine = seen[j]
                both = min(in_a[machine], in_b[machine])
                slot[machine] = live if both else -1
                if both:
                    common += both
                    live += in_a[machine] + in_b[machine]
                    next_count += 1
                    next_classes[next_count] = live
                in_a[machine] = in_b[machine] = 0
            for i in range(classes[k], classes[k + 1]):
                if starts[i] + length < (a_end if a <= starts[i] < a_end else b_end):
                    machine = steps[starts[i] + length]
                    if slot[machine] >= 0:
                        next_starts[slot[machine]] = starts[i]
                        slot[machine] += 1
        followed -= endings[length]
        endings[length] = 0
        common += followed
        if common == 0:
            return total, length
        length += 1
        if length > 1:
            total += common / (shorter - length + 1)
        starts, next_starts, classes, next_classes = next_starts, starts, next_classes, classes
        class_count = next_count


@inner
def _single_common_runs(steps: Ints, a: int, a_end: int, b: int, b_end: int, work: Ints) -> tuple[float, int]:
    """The same, but faster, for short routes in which no pair of neighbours recurs: no run can then match twice."""
    endings, shorter, common, length, total = work[8], min(a_end - a, b_end - b), 0, 1, 0.0
    for i in range(a, a_end - 1):
        for j in range(b, b_end - 1):
            if (steps[i] == steps[j]) & (steps[i + 1] == steps[j + 1]):
                end = 2
                while i + end < a_end and j + end < b_end and steps[i + end] == steps[j + end]:
                    end += 1
                endings[end] += 1
                common += 1
    while common:
        length += 1
        total += common / (shorter - length + 1)
        common -= endings[length]
        endings[length] = 0
    return total, length


@inner
def _common_subsequence(steps: Ints, a: int, a_end: int, b: int, b_end: int, work: Ints) -> int:
    """Take 62 steps of one route at a time, as the bits of a word (Allison and Dix, 1986; Hyyrö, 2004)."""
    carries, matches, length = work[0], work[4], 0
    for start in range(a, a_end, _WORD_STEPS):
        end = min(a_end, start + _WORD_STEPS)
        for i in range(start, end):
            matches[steps[i]] |= 1 << (i - start)
        row = _FULL_WORD
        for j in range(b_end - b):
            matched = row & matches[steps[b + j]]
            added = row + matched + (carries[j] if start > a else 0)
            row, carries[j] = (added | (row - matched)) & _FULL_WORD, added >> _WORD_STEPS
        length += _WORD_STEPS - _bits_set(row)
        for i in range(start, end):
            matches[steps[i]] = 0
    return length


@hot
def _similarity(routes: Routes, a: int, b: int, work: Ints) -> float:
    common = 0
    for word in range(routes.machine_bits.shape[1]):
        common += _bits_set(routes.machine_bits[a, word] & routes.machine_bits[b, word])
    if common == 0:
        return 0.0
    if a == b:
        return 1.0
    a_start, a_end, b_start, b_end = routes.start[a], routes.start[a + 1], routes.start[b], routes.start[b + 1]
    if routes.measure == LCS:
        length = _common_subsequence(routes.steps, a_start, a_end, b_start, b_end, work)
        return float(length / max(a_end - a_start, b_end - b_start))
    jaccard: float = common / (routes.machine_count[a] + routes.machine_count[b] - common)
    hops = 0
    for word in range(routes.hop_bits.shape[1]):
        hops |= routes.hop_bits[a, word] & routes.hop_bits[b, word]
    if routes.measure == JACCARD or hops == 0:
        return jaccard
    if routes.is_simple[a] and routes.is_simple[b]:
        runs, longest = _single_common_runs(routes.steps, a_start, a_end, b_start, b_end, work)
    else:
        runs, longest = _common_runs(routes.steps, a_start, a_end, b_start, b_end, work)
    return (jaccard + runs) / longest


@kernel
def compare(routes: Routes, rows: Ints, columns: Ints, work: Ints, known: Floats, block: Floats) -> float:
    """Fill a block with the rows' similarity to the columns. Given no block, return the sum below its diagonal.

    `known` remembers pairs, with NaN for those not yet compared. It may be empty.
    """
    total = 0.0
    for i in range(len(rows)):
        a, row_total = rows[i], 0.0
        for j in range(len(columns) if len(block) else i):
            b = columns[j]
            value = known[a, b] if len(known) else math.nan
            if math.isnan(value):
                value = _similarity(routes, a, b, work)
                if len(known):
                    known[a, b] = known[b, a] = value
            row_total += value
            if len(block):
                block[i, j] = value
        total += row_total
    return total
