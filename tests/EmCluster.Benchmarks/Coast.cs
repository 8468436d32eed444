using EmCluster.Earth;
using EmCluster.Surveys;

namespace EmCluster.Benchmarks;

/// <summary>A square grid with a winding coast, 10 S of land against 10,000 S at the shore. No two cells in a row are alike.</summary>
internal static class Coast
{
    public const double Width = 2_048_000;
    public const double Frequency = 1e-3;

    public static EarthModel Earth(int cells)
    {
        double[] centres = [.. Enumerable.Range(0, cells).Select(i => (i + 0.5) * Width / cells - Width / 2)];
        var conductances =
            from y in centres
            from x in centres
            let offshore = -x + 0.3 * y + 8e4 * Math.Sin(y / 1.1e5) + 2e4 * Math.Sin(y / 2.3e4)
            select offshore < 0 ? 10 + 3 * Math.Tanh(offshore / 1e6) : 10_000 + 3000 * Math.Tanh(offshore / 5e5);
        return new(new Layer(100, 150_000), new Layer(10))
        {
            Sheet = new() { Conductance = 10, Resistance = 1e7, Patches = [SheetPatch.Grid(centres, centres, conductances)] },
        };
    }

    /// <summary>Three neighbouring stations, some 150 km inland, at the centres of cells.</summary>
    public static Receiver[] Stations(int cells) =>
    [
        .. Enumerable.Range(0, 3).Select(i => new Receiver($"r{i}", (cells / 11 + i + 0.5) * Width / cells, 0.5 * Width / cells)),
    ];
}
