using EmCluster.Numerics;

namespace EmCluster.Lateral.Surfaces;

/// <summary>A square of the quadtree, from its least corner. Sizes are powers of two, so corners are exact.</summary>
internal readonly record struct Box(double X, double Y, double Size)
{
    /// <summary>The box with its eight neighbours.</summary>
    public Box Block => new(X - Size, Y - Size, 3 * Size);

    public Area Area => new(X, X + Size, Y, Y + Size);

    /// <summary>Bit 0 of the quadrant picks the half along x, and bit 1 that along y.</summary>
    public Box Child(int quadrant) => new(X + (quadrant & 1) * Size / 2, Y + (quadrant >> 1) * Size / 2, Size / 2);

    public bool Holds(Point place) => place.X >= X && place.X < X + Size && place.Y >= Y && place.Y < Y + Size;

    /// <summary>A place in the box's own coordinates, which run from −1 to 1.</summary>
    public (double U, double V) Local(Point place) => (2 * (place.X - X) / Size - 1, 2 * (place.Y - Y) / Size - 1);
}

/// <summary>A rectangle on the map; it may be endless.</summary>
internal readonly record struct Area(double FromX, double ToX, double FromY, double ToY)
{
    public Point Centre => new((FromX + ToX) / 2, (FromY + ToY) / 2, 0);

    public double Diagonal => double.Hypot(ToX - FromX, ToY - FromY);

    public static Area Around(IEnumerable<Point> places) =>
        places.Select(place => new Area(place.X, place.X, place.Y, place.Y)).Aggregate((a, b) => a.With(b));

    public Area With(Area other) =>
        new(Math.Min(FromX, other.FromX), Math.Max(ToX, other.ToX), Math.Min(FromY, other.FromY), Math.Max(ToY, other.ToY));

    public Area Widened(double by) => new(FromX - by, ToX + by, FromY - by, ToY + by);

    public bool Overlaps(Area other) => FromX < other.ToX && other.FromX < ToX && FromY < other.ToY && other.FromY < ToY;

    public double SquaredDistanceTo(Point place)
    {
        var dx = double.MaxNative(double.MaxNative(FromX - place.X, place.X - ToX), 0);
        var dy = double.MaxNative(double.MaxNative(FromY - place.Y, place.Y - ToY), 0);
        return dx * dx + dy * dy;
    }
}
