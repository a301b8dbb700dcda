"""How much of the plane of two objectives a front dominates."""

REFERENCE = 1.1
"""On axes from the best value (0) to the worst (1), so that a front's two ends count as well."""


def hypervolume(points, reference):
    """The area between the points and the reference corner, when both objectives are minimised."""
    area, ceiling = 0.0, reference[1]
    for x, y in sorted(points):
        if x < reference[0] and y < ceiling:
            area += (reference[0] - x) * (ceiling - y)
            ceiling = y
    return area


def shares(fronts):
    """Each front's hypervolume on axes that all of them span, where the ideal point would score 1."""
    everything = [point for front in fronts for point in front]
    ranges = [(min(values), max(values) - min(values) or 1.0) for values in zip(*everything, strict=True)]

    def scaled(point):
        return tuple((value - least) / span for value, (least, span) in zip(point, ranges, strict=True))

    return [hypervolume(map(scaled, front), (REFERENCE, REFERENCE)) / REFERENCE**2 for front in fronts]
