"""One step of greedy hypervolume selection, with the space not yet dominated kept as disjoint boxes."""

from cellwright.model.arrays import Floats
from cellwright.model.jit import kernel


@kernel
def take(points: Floats, gains: Floats, chosen: int, boxes: Floats, count: int, volumes: Floats) -> int:
    """Cut what a point dominates out of the boxes, and out of every point's gain. Return the new number of boxes.

    `points` has one row a coordinate. A box is a lower and an upper corner, and each may become one box an axis.
    `volumes` is room for one number a point.
    """
    axes = len(points)
    for index in range(count - 1, -1, -1):
        low, high = boxes[index, 0], boxes[index, 1]
        is_cut = True
        for axis in range(axes):
            is_cut &= points[axis, chosen] < high[axis]
        if not is_cut:
            continue
        # Slice off what stays open, one axis at a time. What remains of the box is dominated.
        for axis in range(axes):
            if points[axis, chosen] > low[axis]:
                for k in range(axes):
                    boxes[count, 0, k], boxes[count, 1, k] = low[k], high[k]
                boxes[count, 1, axis] = low[axis] = points[axis, chosen]
                count += 1
        for axis in range(axes):
            start, end, values = low[axis], high[axis], points[axis]
            for i in range(len(gains)):
                volumes[i] = (volumes[i] if axis else 1.0) * max(0.0, end - max(start, values[i]))
        for i in range(len(gains)):
            gains[i] -= volumes[i]
        count -= 1
        for k in range(axes):
            low[k], high[k] = boxes[count, 0, k], boxes[count, 1, k]
    return count
