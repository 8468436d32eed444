using Corner = (double X, double Z);

namespace EmCluster.Earth;

/// <summary>The geometry of a closed outline in the section.</summary>
internal static class Polygon
{
    /// <summary>The search for a crossing compares only sides that share a range of x, which at worst is all of them.</summary>
    public const int MostPoints = 2000;

    /// <summary>An outline whose area is less than this share of its squared size is a line, but for rounding.</summary>
    private const double LeastArea = 1e-12;

    /// <summary>Why the points outline no body; null if they do.</summary>
    public static string? Fault(Corner[] points)
    {
        if (points.Length > MostPoints)
        {
            return $"it has {points.Length} points, and the limit is {MostPoints}";
        }

        if (!points.All(point => double.IsFinite(point.X) && double.IsFinite(point.Z)))
        {
            return "a coordinate is not finite";
        }

        var indices = DistinctCorners(points);
        var corners = Array.ConvertAll(indices, index => points[index]);
        if (corners.Length < 3)
        {
            return "it has fewer than three different points";
        }

        if (IsStraight(corners))
        {
            return "its points lie on one line, so it has no area";
        }

        return Crossing(corners) is var (first, second)
            ? $"the side from point {indices[first]} meets the side from point {indices[second]} (counting from 0)"
            : null;
    }

    /// <summary>The indices of the points that differ from the next one, so that an outline may repeat its first point.</summary>
    public static int[] DistinctCorners(Corner[] points) =>
        [.. Enumerable.Range(0, points.Length).Where(i => points[i] != points[(i + 1) % points.Length])];

    /// <summary>Whether an odd number of sides lie at or above the point.</summary>
    public static bool Contains(ReadOnlySpan<Corner> corners, double x, double z)
    {
        var isInside = false;
        var previous = corners[^1];
        foreach (var corner in corners)
        {
            var (left, right) = previous.X < corner.X ? (previous, corner) : (corner, previous);
            isInside ^= left.X <= x && x < right.X && Turn(left, right, (x, z)) >= 0;
            previous = corner;
        }

        return isInside;
    }

    private static bool IsStraight(Corner[] corners)
    {
        var farthest = corners.MaxBy(SquaredDistance);
        return corners.All(corner => Math.Abs(Turn(corners[0], farthest, corner)) <= LeastArea * SquaredDistance(farthest));

        double SquaredDistance(Corner corner) => Math.Pow(corner.X - corners[0].X, 2) + Math.Pow(corner.Z - corners[0].Z, 2);
    }

    /// <summary>Two sides that meet and are not neighbours. A side that doubles back on its neighbour meets the one beyond.</summary>
    private static (int First, int Second)? Crossing(Corner[] corners)
    {
        var count = corners.Length;
        var sides = corners.Select((from, index) => new Side(index, from, corners[(index + 1) % count]))
            .OrderBy(side => side.LeastX)
            .ToArray();
        for (var i = 0; i < count; i++)
        {
            for (var j = i + 1; j < count && sides[j].LeastX <= sides[i].GreatestX; j++)
            {
                var apart = Math.Abs(sides[i].Index - sides[j].Index);
                if (apart != 1 && apart != count - 1 && sides[i].Meets(sides[j]))
                {
                    return (Math.Min(sides[i].Index, sides[j].Index), Math.Max(sides[i].Index, sides[j].Index));
                }
            }
        }

        return null;
    }

    /// <summary>Twice the signed area of the triangle.</summary>
    private static double Turn(Corner a, Corner b, Corner c) => (b.X - a.X) * (c.Z - a.Z) - (b.Z - a.Z) * (c.X - a.X);

    private readonly record struct Side(int Index, Corner From, Corner To)
    {
        public double LeastX { get; } = Math.Min(From.X, To.X);

        public double GreatestX { get; } = Math.Max(From.X, To.X);

        private double LeastZ { get; } = Math.Min(From.Z, To.Z);

        private double GreatestZ { get; } = Math.Max(From.Z, To.Z);

        /// <summary>For sides that share a range of x.</summary>
        public bool Meets(in Side other) =>
            LeastZ <= other.GreatestZ && other.LeastZ <= GreatestZ && Separates(other) && other.Separates(this);

        private bool Separates(in Side other) => Math.Sign(Turn(From, To, other.From)) * Math.Sign(Turn(From, To, other.To)) <= 0;
    }
}
