using System.Numerics;
using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements;

/// <summary>Which earth fills a mesh.</summary>
/// <param name="Factor">Multiplies all relief; zero gives the flat earth, without blocks.</param>
/// <param name="IsVacuum">Whether the cells keep their shapes but hold nothing.</param>
internal readonly record struct Filling(double Factor, bool IsVacuum = false);

/// <summary>A place in a cell, whose coordinates ξ (across) and η (down) run from 0 to 1.</summary>
/// <param name="Column">The cell's column.</param>
/// <param name="Row">The cell's row.</param>
/// <param name="Xi">ξ.</param>
/// <param name="Eta">η.</param>
/// <param name="Height">∂z/∂η.</param>
/// <param name="Slope">∂z/∂x at constant η.</param>
internal readonly record struct CellPoint(int Column, int Row, double Xi, double Eta, double Height, double Slope);

/// <summary>A mesh laid over one earth at one frequency: the shape and the medium of each cell.</summary>
internal sealed class MappedMesh
{
    private readonly double[][] outlines;
    private readonly Medium[] media;

    public MappedMesh(Mesh mesh, Section section, double frequency, Filling filling)
    {
        (Mesh, Section, Filling, Shapes) = (mesh, section, filling, ShapeFunctions.Of(mesh.Degree));
        media = filling.IsVacuum ? [Medium.Air(Math.Tau * frequency, displacementCurrents: false)] : section.MediaAt(frequency);
        outlines = [.. mesh.Lines.Select(_ => new double[mesh.Columns * mesh.Degree + 1])];
        for (var node = 0; node < outlines[0].Length; node++)
        {
            var column = Math.Min(node / mesh.Degree, mesh.Columns - 1);
            var x = double.Lerp(mesh.X[column], mesh.X[column + 1], Shapes.OutlinePoints[node - column * mesh.Degree]);
            var horizons = section.Horizons(x, filling.Factor);
            for (var line = 0; line < outlines.Length; line++)
            {
                outlines[line][node] = mesh.Lines[line].Z(horizons);
            }
        }
    }

    public Mesh Mesh { get; }

    public Section Section { get; }

    public Filling Filling { get; }

    public ShapeFunctions Shapes { get; }

    public Medium Air => media[0];

    /// <summary>The first row in which current flows, and the potential is therefore an unknown.</summary>
    public int FirstConductingRow => Filling.IsVacuum ? int.MaxValue : Air.Eta == 0 ? Mesh.GroundRow : 0;

    /// <summary>The greatest wavenumber along the strike at which a wave still travels; zero without displacement currents.</summary>
    public double FastestWave =>
        !Section.Earth.DisplacementCurrents ? 0 : media.Max(medium => Math.Sqrt(Math.Max(0, -(medium.Zeta * medium.Eta).Real)));

    public double Width(int column) => Mesh.X[column + 1] - Mesh.X[column];

    public Medium MediumOf(int column, int row)
    {
        if (row < Mesh.GroundRow || Filling.IsVacuum)
        {
            return Air;
        }

        var x = Mesh.X[column] + Width(column) / 2;
        var horizons = Section.Horizons(x, Filling.Factor);
        return media[Section.MediumAt(x, (Mesh.Lines[row].Z(horizons) + Mesh.Lines[row + 1].Z(horizons)) / 2, Filling.Factor)];
    }

    /// <summary>The factors on a cell's width and height that make outgoing waves die away.</summary>
    public (Complex X, Complex Z) Stretch(int column, int row)
    {
        var stretch = Section.Earth.DisplacementCurrents && !Filling.IsVacuum ? new Complex(1, -0.7) : 1;
        var core = Mesh.Core;
        return (column < core.Left || column >= core.Right ? stretch : 1, row < core.Top || row >= core.Bottom ? stretch : 1);
    }

    /// <summary>A row line's z and dz/dx in a column, from the outline's basis and its derivative at some ξ.</summary>
    public (double Z, double Slope) Line(int line, int column, ReadOnlySpan<double> basis, ReadOnlySpan<double> slopes)
    {
        var z = outlines[line].AsSpan(column * Mesh.Degree, Mesh.Degree + 1);
        var (rise, slope) = (0.0, 0.0);
        for (var i = 1; i < z.Length; i++)
        {
            rise += basis[i] * (z[i] - z[0]);
            slope += slopes[i] * (z[i] - z[0]);
        }

        return (z[0] + rise, slope / Width(column));
    }

    /// <summary>The distance between two lines; an outline can overshoot where horizons touch.</summary>
    public double Thickness(double top, double bottom) => Math.Max(bottom - top, Section.Sliver / 100);

    /// <summary>The row that holds a place; a place on a line belongs to the row below.</summary>
    public int RowAt(double x, double z)
    {
        var horizons = Section.Horizons(x, Filling.Factor);
        var row = 0;
        while (row + 1 < Mesh.Rows && Mesh.Lines[row + 1].Z(horizons) <= z + Section.Sliver / 1000)
        {
            row++;
        }

        return row;
    }

    /// <summary>The place at x in a row: at a given z, which may lie a little outside the row, or else at a given η.</summary>
    public CellPoint PointIn(int row, double x, double? z, double eta = 0)
    {
        var column = Math.Clamp(Knots.Before(Mesh.X, x), 0, Mesh.Columns - 1);
        var xi = (x - Mesh.X[column]) / Width(column);
        Span<double> basis = stackalloc double[Mesh.Degree + 1];
        Span<double> slopes = stackalloc double[Mesh.Degree + 1];
        Shapes.EvaluateOutline(xi, basis, slopes);
        var (top, bottom) = (Line(row, column, basis, slopes), Line(row + 1, column, basis, slopes));
        var height = Thickness(top.Z, bottom.Z);
        eta = (z - top.Z) / height ?? eta;
        return new(column, row, xi, eta, height, double.Lerp(top.Slope, bottom.Slope, eta));
    }

    /// <summary>The cells within a distance of the given ones.</summary>
    public CellRange Around(CellRange cells, double distance)
    {
        int Reach(int from, int end, Func<int, double> away)
        {
            // However fast a field decays, an element damps it by only about its degree.
            var (index, step) = (from, Math.Sign(end - from));
            while (index != end && (away(index) < distance || Math.Abs(index - from) < Mesh.Degree))
            {
                index += step;
            }

            return index;
        }

        double Between(int upper, int lower) => outlines[lower].Min() - outlines[upper].Max();
        return new(
            Reach(cells.Left, 0, i => Mesh.X[cells.Left] - Mesh.X[i]),
            Reach(cells.Right, Mesh.Columns, i => Mesh.X[i] - Mesh.X[cells.Right]),
            Reach(cells.Top, 0, i => Between(i, cells.Top)),
            Reach(cells.Bottom, Mesh.Rows, i => Between(cells.Bottom, i)));
    }
}
