"""One step of greedy hypervolume selection, with the space not yet dominated kept as disjoint boxes."""

from cellwright.model.arrays import Floats
from cellwright.model.jit import kernel


@kernel
def take(points: Floats, gains: Floats, chosen: int, boxes: Floats, count: int) -> int:
    """Cut what a point dominates out of the boxes, and out of every point's gain. Return the new number of boxes.

    `points` has one row a coordinate. A box is a lower and an upper corner; there must be room for 4 × count.
    """
    p0, p1, p2, p3 = points[0], points[1], points[2], points[3]
    for index in range(count - 1, -1, -1):
        low, high = boxes[index, 0], boxes[index, 1]
        h0, h1, h2, h3 = high[0], high[1], high[2], high[3]
        if p0[chosen] >= h0 or p1[chosen] >= h1 or p2[chosen] >= h2 or p3[chosen] >= h3:
            continue
        # Slice off what stays open, one axis at a time. What remains of the box is dominated.
        for axis in range(4):
            if points[axis, chosen] > low[axis]:
                for k in range(4):
                    boxes[count, 0, k], boxes[count, 1, k] = low[k], high[k]
                boxes[count, 1, axis] = low[axis] = points[axis, chosen]
                count += 1
        l0, l1, l2, l3 = low[0], low[1], low[2], low[3]
        for i in range(len(gains)):
            area = max(0.0, h0 - max(l0, p0[i])) * max(0.0, h1 - max(l1, p1[i]))
            gains[i] -= area * max(0.0, h2 - max(l2, p2[i])) * max(0.0, h3 - max(l3, p3[i]))
        count -= 1
        for k in range(4):
            low[k], high[k] = boxes[count, 0, k], boxes[count, 1, k]
    return count
