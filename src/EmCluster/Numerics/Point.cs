namespace EmCluster.Numerics;

/// <summary>A place or a displacement, in m: x north, y east, z down.</summary>
internal readonly record struct Point(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Point operator *(double factor, Point a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    /// <summary>The unit vector at an azimuth and dip in degrees; exact at right angles.</summary>
    public static Point Direction(double azimuth, double dip = 0)
    {
        var (east, north) = double.SinCosPi(azimuth / 180);
        var (down, level) = double.SinCosPi(dip / 180);
        return new(north * level, east * level, down);
    }

    public double Dot(Point other) => X * other.X + Y * other.Y + Z * other.Z;

    public Point Cross(Point other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>The same vector in level axes whose x lies along the unit vector <paramref name="axis"/>.</summary>
    public Point InFrame(Point axis) => new(X * axis.X + Y * axis.Y, Y * axis.X - X * axis.Y, Z);

    public double DistanceToSegment(Point start, Point end) => (this - NearestOnSegment(start, end)).Length;

    public Point NearestOnSegment(Point start, Point end)
    {
        var along = end - start;
        var lengthSquared = along.Dot(along);
        return start + (lengthSquared > 0 ? Math.Clamp((this - start).Dot(along) / lengthSquared, 0, 1) : 0) * along;
    }
}
