namespace EmCluster.Lateral.Elements;

/// <summary>A line between two rows of elements, placed by the horizons so that it moves with them.</summary>
/// <param name="Gap">The horizon above it; −1 in the air.</param>
/// <param name="Share">How much it follows the horizon below or, in the air and under the last horizon, the nearest one.</param>
/// <param name="Offset">Added to its z.</param>
/// <param name="Squeeze">Between horizons closer than this, the offset shrinks with their distance.</param>
internal readonly record struct RowLine(int Gap, double Share, double Offset, double Squeeze = 0)
{
    public double Z(ReadOnlySpan<double> horizons)
    {
        if (Gap < 0 || Gap == horizons.Length - 1)
        {
            return Share * horizons[Math.Max(Gap, 0)] + Offset;
        }

        var thickness = horizons[Gap + 1] - horizons[Gap];
        return horizons[Gap] + Share * thickness + (thickness < Squeeze ? Offset * thickness / Squeeze : Offset);
    }
}

/// <summary>Upright columns, and rows that follow the horizons. It fits any earth with as many horizons.</summary>
/// <param name="X">The columns' edges, ascending.</param>
/// <param name="Lines">The rows' edges, from the top of the air down.</param>
/// <param name="GroundRow">The first row under the ground.</param>
/// <param name="Degree">The degree of the elements.</param>
/// <param name="Core">Outside these cells, coordinates turn complex to absorb the waves of displacement currents.</param>
internal sealed record Mesh(double[] X, RowLine[] Lines, int GroundRow, int Degree, CellRange Core)
{
    public int Columns => X.Length - 1;

    public int Rows => Lines.Length - 1;
}

/// <summary>A rectangle of cells; the right column and the bottom row are the first ones outside it.</summary>
internal readonly record struct CellRange(int Left, int Right, int Top, int Bottom)
{
    public int Columns => Right - Left;

    public int Rows => Bottom - Top;
}
