using EmCluster.Earth;
using EmCluster.Inversion.Engine;

namespace EmCluster.Inversion.Sections;

/// <summary>What is asked of a section beside fitting the data: its bounds, its fixed cells and its roughness.</summary>
internal sealed class SectionPrior
{
    // The blocky norm rounds off steps in ln ρ that are smaller than this.
    private const double LeastStep = 0.05;

    // What is left of the roughness across a known boundary. It keeps a region that no datum sees from drifting.
    private const double AcrossBoundary = 1e-3;

    // The weight of a cell's departure from the reference, against one for a step between square cells.
    private const double Smallness = 0.01;

    private readonly SectionGrid grid;
    private readonly SectionOptions options;
    private readonly double width;
    private readonly Block?[] bodies;
    private readonly double[] reference;

    /// <param name="grid">The cells.</param>
    /// <param name="width">That of the columns under the stations.</param>
    /// <param name="options">The rest.</param>
    public SectionPrior(SectionGrid grid, double width, SectionOptions options)
    {
        this.grid = grid;
        this.width = width;
        this.options = options;
        reference = options.Reference is null ? new double[grid.Count] : grid.Sample(options.Reference);
        bodies = grid.Fill((column, row) => options.FixedBlocks.LastOrDefault(block => Holds(block, column, row)));
        var known = grid.Fill((column, row) =>
            bodies[grid.IndexOf(column, row)]?.Resistivity
            ?? options.FixedCells.FirstOrDefault(cell => Holds(cell, column, row))?.Resistivity);
        Bounds = Array.ConvertAll(known, rho => (rho is { } value ? new(value, value) : options.Shared.ResistivityRange).Logarithms);
        AddRoughness();
    }

    public (double Least, double Most)[] Bounds { get; }

    /// <summary>
    /// The integral of |∇(ln ρ − ln reference)|² over the section or, if it is blocky, of the gradient's parts' sizes over the cells'
    /// size. Both are the same at every scale, so deep structure costs no more than shallow structure of its shape.
    /// </summary>
    public Penalty Roughness { get; } = new();

    /// <summary>How many of the fixed cells and blocks hold no cell's centre, and so have no effect.</summary>
    public int Unheld => options.FixedBlocks.Except(bodies).Count()
        + options.FixedCells.Count(cell => !grid.Fill((column, row) => Holds(cell, column, row)).Contains(true));

    private static bool Cross((double X, double Z) a, (double X, double Z) b, (double X, double Z) c, (double X, double Z) d)
    {
        static bool IsLeft((double X, double Z) from, (double X, double Z) to, (double X, double Z) at) =>
            (to.X - from.X) * (at.Z - from.Z) > (to.Z - from.Z) * (at.X - from.X);
        return IsLeft(a, b, c) != IsLeft(a, b, d) && IsLeft(c, d, a) != IsLeft(c, d, b);
    }

    private bool Holds(Block block, int column, int row) => block.Contains(grid.Centre(column, row).X, grid.Centre(column, row).Z);

    /// <summary>A borehole is narrower than any column, and fixes the one that it is in.</summary>
    private bool Holds(EarthCell cell, int column, int row)
    {
        var middle = (cell.FromX + cell.ToX) / 2;
        return cell.Contains(double.IsFinite(middle) && grid.ColumnAt(middle) == column ? middle : grid.Middle(column), grid.Depth(row));
    }

    private void AddRoughness()
    {
        for (var column = 0; column < grid.Columns; column++)
        {
            for (var row = 0; row < grid.Rows; row++)
            {
                if (row > 0)
                {
                    AddStep((column, row - 1), (column, row), Breadth(column, row) / (grid.Depth(row) - grid.Depth(row - 1)));
                }

                if (column > 0)
                {
                    AddStep((column - 1, row), (column, row), 2 * grid.Thickness(row) / (Breadth(column - 1, row) + Breadth(column, row)));
                }

                if (options.Reference is not null)
                {
                    var cell = grid.IndexOf(column, row);
                    Roughness.Add([(cell, 1)], reference[cell], Smallness * options.ReferenceWeight);
                }
            }
        }
    }

    /// <summary>
    /// Padding counts as no wider than the stations' columns, or than it is thick. At its true width, layers would cost the more the
    /// farther they reach, and would be made to end with the line.
    /// </summary>
    private double Breadth(int column, int row) => Math.Min(grid.Width(column), Math.Max(width, grid.Thickness(row)));

    /// <summary>The step between two cells, whose shared side is <paramref name="aspect"/> times as long as they are apart.</summary>
    private void AddStep((int Column, int Row) from, (int Column, int Row) to, double aspect)
    {
        var (first, second) = (grid.IndexOf(from.Column, from.Row), grid.IndexOf(to.Column, to.Row));
        var (start, end) = (grid.Centre(from.Column, from.Row), grid.Centre(to.Column, to.Row));
        var isCut = !ReferenceEquals(bodies[first], bodies[second])
            || options.Boundaries.Any(line => line.Zip(line.Skip(1)).Any(piece => Cross(start, end, piece.First, piece.Second)));
        var weight = (isCut ? AcrossBoundary : 1) * (options.IsBlocky ? Math.Sqrt(aspect) : aspect);
        Roughness.Add([(first, -1), (second, 1)], reference[second] - reference[first], weight, options.IsBlocky ? LeastStep : 0);
    }
}
