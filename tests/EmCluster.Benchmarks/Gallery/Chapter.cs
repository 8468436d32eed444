using EmCluster.Reports.Plots;
using OxyPlot;

namespace EmCluster.Benchmarks.Gallery;

/// <summary>Some of the gallery's figures, which can be redrawn by themselves.</summary>
internal abstract class Chapter : Benchmark
{
    protected const double Mu0 = 4e-7 * Math.PI;

    public override string Name => $"gallery-{GetType().Name.ToLowerInvariant()}";

    public override bool IsStudy => true;

    protected static Scale Frequency { get; } = Scale.Log("Frequency (Hz)");

    protected static Scale ApparentResistivity { get; } = Scale.Log("Apparent resistivity (Ω·m)");

    protected static IEnumerable<double> Geometric(double from, double to, int count) =>
        Enumerable.Range(0, count).Select(i => from * Math.Pow(to / from, i / (count - 1.0)));

    /// <summary>The cells of values that are given at the points of a grid.</summary>
    protected static IEnumerable<Cell> CellsOf(IEnumerable<(double X, double Y, double Value)> points, bool logY = false)
    {
        var values = points.ToDictionary(point => (point.X, point.Y), point => point.Value);
        double[] x = [.. values.Keys.Select(key => key.X).Distinct().Order()];
        double[] y = [.. values.Keys.Select(key => key.Y).Distinct().Order()];
        return Cell.Grid(Cell.Edges(x), Cell.Edges(y, logY), (i, j) => values.GetValueOrDefault((x[i], y[j]), double.NaN));
    }

    /// <summary>A section through two layers, whose interface has a depth at each x.</summary>
    protected static Plot Layers(Plot plot, (double X, double Y)[] boundary, double bottom, string cover, string basement) => plot
        .Area(cover, [(boundary[0].X, 0), .. boundary, (boundary[^1].X, 0)], OxyColor.FromRgb(0xF1, 0xE3, 0xB8))
        .Area(basement, [(boundary[0].X, bottom), .. boundary, (boundary[^1].X, bottom)], OxyColor.FromRgb(0x9D, 0xAE, 0xC2));
}
