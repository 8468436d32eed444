using EmCluster.Numerics;

namespace EmCluster.Gds;

/// <summary>A rectangle under a profile, in equal cells that are numbered along x, row by row from the top.</summary>
public sealed record CurrentRegion
{
    internal const int MostCells = 16_384;

    /// <summary>Creates a region of at most 16,384 cells; lengths are in m, with z down.</summary>
    public CurrentRegion(double fromX, double toX, double top, double bottom, int columns, int rows)
    {
        Require.That(Require.Finite(fromX) < Require.Finite(toX), nameof(toX), "The region must have a width.");
        Require.That(top >= 0 && top < Require.Finite(bottom), nameof(bottom), "The region must have a height, and lie in the ground.");
        Require.That(columns > 0 && rows > 0 && (long)columns * rows <= MostCells, nameof(rows), $"There may be 1 to {MostCells} cells.");
        (FromX, ToX, Top, Bottom, Columns, Rows) = (fromX, toX, top, bottom, columns, rows);
    }

    /// <summary>The least x, in m.</summary>
    public double FromX { get; }

    /// <summary>The greatest x, in m.</summary>
    public double ToX { get; }

    /// <summary>The least depth, in m.</summary>
    public double Top { get; }

    /// <summary>The greatest depth, in m.</summary>
    public double Bottom { get; }

    /// <summary>The number of cells along x.</summary>
    public int Columns { get; }

    /// <summary>The number of cells along z.</summary>
    public int Rows { get; }

    /// <summary>The area of a cell, in m².</summary>
    public double CellArea => CellWidth * CellHeight;

    internal int Cells => Columns * Rows;

    internal double CellWidth => (ToX - FromX) / Columns;

    internal double CellHeight => (Bottom - Top) / Rows;

    /// <summary>
    /// A region that reaches a quarter of the profile's length past each end and half its length down, with two columns to a station.
    /// </summary>
    public static CurrentRegion Around(MagneticProfile profile)
    {
        var (first, last, length) = (profile.Stations[0].X, profile.Stations[^1].X, profile.Length);
        return new(first - length / 4, last + length / 4, 0, length / 2, Math.Clamp(3 * (profile.Stations.Length - 1), 24, 96), 32);
    }

    /// <summary>The centre of a cell, in m.</summary>
    public (double X, double Z) Centre(int cell) => (FromX + (cell % Columns + 0.5) * CellWidth, Top + (cell / Columns + 0.5) * CellHeight);

    internal int CellAt(double x, double z) =>
        Math.Clamp((int)((z - Top) / CellHeight), 0, Rows - 1) * Columns + Math.Clamp((int)((x - FromX) / CellWidth), 0, Columns - 1);

    internal bool IsAtSideOrBottom(int cell) => cell % Columns == 0 || cell % Columns == Columns - 1 || cell / Columns == Rows - 1;
}
