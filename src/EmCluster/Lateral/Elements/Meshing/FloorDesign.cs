namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>
/// Parts a cell into an upper and a lower one where no boundary does. The floor follows the cell's top and bottom only when it is near
/// them, so that rough ground does not show at depth, and it ends on the neighbours' corners where it can.
/// </summary>
/// <param name="cell">The cell.</param>
/// <param name="inside">The boundaries in it, which the floor must stay clear of.</param>
/// <param name="mayBend">Whether the cell is as narrow as it will be, so that a bent floor will not be cut into more elements.</param>
internal readonly struct FloorDesign(Cell cell, Boundary[] inside, bool mayBend)
{
    /// <summary>A neighbour's corner is taken if that changes the ratio of the two parts by less than this many e-folds.</summary>
    private const double Snap = 1.0;

    /// <summary>Each part keeps at least this much of the share of the thickness that was meant for it.</summary>
    private const double LeastClearance = 0.3;

    /// <summary>Parts the cell near a share of its height, if that can be done.</summary>
    public bool TryAt(double share)
    {
        var (leftZ, rightZ) = Ends(share);
        var onLeft = Nearest(isLeft: true, leftZ, Snap);
        var onRight = Nearest(isLeft: false, rightZ, Snap);
        return (onLeft is not null && TryFrom(onLeft, Snap))
            || (onRight is not null && TryFrom(onRight, Snap))
            || Try(null, leftZ, null, rightZ)
            || Try(null, ZAt(isLeft: true, share), null, ZAt(isLeft: false, share));
    }

    /// <summary>Parts the cell from a vertex within one of its sides, if that can be done.</summary>
    public bool TryFrom(Vertex start, double snap)
    {
        var isLeft = start.X == cell.Left.X;
        var share = ShareOf(isLeft, start.Z);
        var ends = Ends(share);
        var level = start.Z + (isLeft ? ends.Right - ends.Left : ends.Left - ends.Right);
        var far = ShareOf(!isLeft, level) is > 0 and < 1 ? level : ZAt(!isLeft, share);
        var self = this;
        bool To(Vertex? end, double z) => isLeft ? self.Try(start, start.Z, end, z) : self.Try(end, z, start, start.Z);
        return (Nearest(!isLeft, far, snap) is { } corner && To(corner, corner.Z)) || To(null, far) || To(null, ZAt(!isLeft, share));
    }

    private static double Logit(double share) => Math.Log(share / (1 - share));

    private (Wall Wall, Vertex Top, Vertex Bottom) Side(bool isLeft) =>
        isLeft ? (cell.Left, cell.TopLeft, cell.BottomLeft) : (cell.Right, cell.TopRight, cell.BottomRight);

    private double ZAt(bool isLeft, double share) => double.Lerp(Side(isLeft).Top.Z, Side(isLeft).Bottom.Z, share);

    /// <summary>NaN on a side of no height.</summary>
    private double ShareOf(bool isLeft, double z) =>
        Side(isLeft) is var (_, top, bottom) && top != bottom ? (z - top.Z) / (bottom.Z - top.Z) : double.NaN;

    /// <summary>How much a floor follows the top and the bottom. Two of their own ranges away, it need not.</summary>
    private (double Top, double Bottom) Following(double share) => (
        share * cell.Height < 2 * (cell.TopRange.Most - cell.TopRange.Least) ? 1 - share : 0,
        (1 - share) * cell.Height < 2 * (cell.BottomRange.Most - cell.BottomRange.Least) ? share : 0);

    private (double Left, double Right) Ends(double share)
    {
        var (left, right) = (ZAt(isLeft: true, share), ZAt(isLeft: false, share));
        var follows = Following(share);
        var drop = follows.Top * (cell.TopRight.Z - cell.TopLeft.Z) + follows.Bottom * (cell.BottomRight.Z - cell.BottomLeft.Z);
        return ((left + right - drop) / 2, (left + right + drop) / 2);
    }

    private Vertex? Nearest(bool isLeft, double z, double snap)
    {
        var (wall, top, bottom) = Side(isLeft);
        var wanted = Logit(ShareOf(isLeft, z));
        Vertex? nearest = null;
        foreach (var vertex in wall.Between(top, bottom))
        {
            var distance = Math.Abs(Logit(ShareOf(isLeft, vertex.Z)) - wanted);
            (nearest, snap) = distance < snap ? (vertex, distance) : (nearest, snap);
        }

        return nearest;
    }

    private bool Try(Vertex? left, double leftZ, Vertex? right, double rightZ)
    {
        double[] shares = Array.FindAll([ShareOf(isLeft: true, leftZ), ShareOf(isLeft: false, rightZ)], share => !double.IsNaN(share));
        if (shares.Length == 0 || shares.Min() <= 0 || shares.Max() >= 1)
        {
            return false;
        }

        leftZ = cell.TopLeft == cell.BottomLeft ? cell.TopLeft.Z : leftZ;
        rightZ = cell.TopRight == cell.BottomRight ? cell.TopRight.Z : rightZ;
        var mean = shares.Average();
        (double Top, double Bottom)[] choices = mayBend ? [Following(mean), (1 - mean, mean)] : [(0, 0)];
        foreach (var follows in choices)
        {
            var curve = Curve.Between(
                cell.Left.X, leftZ, cell.Right.X, rightZ, [(cell.Top.Curve, follows.Top), (cell.Bottom.Curve, follows.Bottom)]);
            if (IsClear(curve, shares.Min(), shares.Max()))
            {
                cell.PartAlong(new(curve, isBoundary: false), left ?? EndAt(isLeft: true, leftZ), right ?? EndAt(isLeft: false, rightZ));
                return true;
            }
        }

        return false;
    }

    private Vertex EndAt(bool isLeft, double z)
    {
        var (wall, top, bottom) = Side(isLeft);
        return top == bottom ? top : wall.VertexAt(z, near: 1e-6 * Math.Min(z - top.Z, bottom.Z - z));
    }

    private bool IsClear(Curve floor, double leastShare, double mostShare)
    {
        var (from, to) = (cell.Left.X, cell.Right.X);
        foreach (var x in cell.Top.Curve.Samples(from, to).Concat(cell.Bottom.Curve.Samples(from, to)).Where(x => x > from && x < to))
        {
            var top = cell.Top.Curve.Z(x);
            var share = (floor.Z(x) - top) / (cell.Bottom.Curve.Z(x) - top);
            if (!(share > LeastClearance * leastShare && 1 - share > LeastClearance * (1 - mostShare)))
            {
                return false;
            }
        }

        // A floor that passes a boundary closely would leave a thin cell between the two.
        var margin = 0.1 * Math.Min(leastShare, 1 - mostShare) * cell.Height;
        return Array.TrueForAll(inside, boundary =>
        {
            var samples = boundary.Curve.Samples(Math.Max(from, boundary.From), Math.Min(to, boundary.To));
            var gaps = samples.ConvertAll(x => boundary.Curve.Z(x) - floor.Z(x));
            return gaps.Min() > margin || gaps.Max() < -margin;
        });
    }
}
