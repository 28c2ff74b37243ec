"""Finding the labels of a figure that collide or leave the page."""

from itertools import combinations

from matplotlib.text import Text


def visible_labels(figure):
    figure.draw_without_rendering()
    hidden = set()
    for axis in (
        axis
        for axes in figure.findobj(lambda a: hasattr(a, "xaxis"))
        for axis in (axes.xaxis, axes.yaxis)
    ):
        low, high = sorted(axis.get_view_interval())
        ticks = [*axis.majorTicks, *axis.minorTicks]
        drawn = axis.get_major_ticks() if axis.get_visible() else []
        hidden |= {
            label
            for t in ticks
            if t not in drawn or not low <= t.get_loc() <= high
            for label in (t.label1, t.label2)
        }
    return [
        text
        for text in figure.findobj(Text)
        if text.get_visible() and text.get_text().strip() and text not in hidden
    ]


def label_faults(figure):
    """The labels that are cut by the page's edge, and the pairs that overlap."""
    boxes = [
        (text.get_text(), text.get_window_extent().padded(-1)) for text in visible_labels(figure)
    ]
    cut = [text for text, box in boxes if not all(figure.bbox.contains(*c) for c in box.corners())]
    return cut + [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]
