using EmCluster.Earth;

namespace EmCluster.Reports.Simulate;

/// <summary>What a section shows of a block.</summary>
internal static class BlockOutline
{
    /// <summary>The outline, pressed into the part of the section that lies under the ground; empty if it is off to a side.</summary>
    /// <param name="block">The block.</param>
    /// <param name="across">The places, ascending, at which the ground is drawn.</param>
    /// <param name="floor">The greatest z that is shown.</param>
    /// <param name="groundZ">The z of the ground.</param>
    public static List<(double X, double Z)> Of(Block block, double[] across, double floor, Func<double, double> groundZ)
    {
        var (left, right) = (Math.Max(block.FromX, across[0]), Math.Min(block.ToX, across[^1]));
        if (left >= right)
        {
            return [];
        }

        var bottom = Math.Min(block.Bottom, floor);
        (double X, double Z)[] corners = block.Points.IsEmpty
            ? [(left, block.Top), (right, block.Top), (right, bottom), (left, bottom)]
            : [.. block.Points];
        var outline = new List<(double X, double Z)>();
        foreach (var (from, to) in corners.Zip([.. corners[1..], corners[0]]))
        {
            var between = across.Where(x => x > Math.Min(from.X, to.X) && x < Math.Max(from.X, to.X))
                .Select(x => (X: x, Z: double.Lerp(from.Z, to.Z, (x - from.X) / (to.X - from.X))));
            (double X, double Z)[] side = [from, .. from.X < to.X ? between : between.Reverse(), to];
            var pressed = Array.ConvertAll(side, Press);
            outline.AddRange(pressed.SequenceEqual(side) ? [from] : pressed);
        }

        return outline;

        (double X, double Z) Press((double X, double Z) point)
        {
            var x = Math.Clamp(point.X, left, right);
            return (x, Math.Max(Math.Min(point.Z, floor), groundZ(x)));
        }
    }

    /// <summary>The centroid of an outline; null if it is thinner than this on average, as when the block is wholly in the air.</summary>
    public static (double X, double Z)? Middle(List<(double X, double Z)> outline, double leastThickness)
    {
        var origin = outline[0];
        var (area, momentX, momentZ) = (0.0, 0.0, 0.0);
        foreach (var (a, b) in outline.Zip(outline.Skip(1)))
        {
            var triangle = ((a.X - origin.X) * (b.Z - origin.Z) - (b.X - origin.X) * (a.Z - origin.Z)) / 2;
            area += triangle;
            momentX += triangle * (origin.X + a.X + b.X) / 3;
            momentZ += triangle * (origin.Z + a.Z + b.Z) / 3;
        }

        var width = outline.Max(point => point.X) - outline.Min(point => point.X);
        return Math.Abs(area) > leastThickness * width ? (momentX / area, momentZ / area) : null;
    }
}
