using EmCluster.Jobs.Invert;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using OxyPlot;

namespace EmCluster.Reports.Invert;

/// <summary>One station's curves, fit and model.</summary>
internal static class StationFigures
{
    private const int Height = 250;
    private const int MostCurves = 6;

    public static void Add(Page page, InvertedStation station)
    {
        var (result, points) = (station.Result, CurvePoint.Of(station));
        page.Subsection(station.HasModel
            ? $"{station.Station.Label}: {InvertReport.Status(result)}, rms {Numbers.Short(result.Rms)}"
            : $"{station.Station.Label}: failed, since {result.Cause}");
        if (points.Count == 0)
        {
            return;
        }

        var frequency = Scale.Log("Frequency (Hz)") with { IsReversed = true };
        var size = new Plot(
            points[0].IsField ? "Amplitude." : "Apparent resistivity.", frequency, Scale.Log(points[0].SizeTitle) with { LeastSpan = 1 })
        { Height = Height };
        var phase = new Plot("Phase.", frequency, new("Phase (°)") { LeastSpan = 60 }) { Height = Height };
        foreach (var (index, curve) in points.GroupBy(point => point.Curve).Take(MostCurves).Index())
        {
            Draw(size, curve.Key, [.. curve.Select(point => (point.Frequency, point.Size))], Pen.Of(index),
                (value, error) => value * Math.Exp(error));
            Draw(phase, null, [.. curve.Select(point => (point.Frequency, point.Phase))], Pen.Of(index), (value, error) => value + error);
        }

        page.Figures(size, phase, station.HasModel ? Model(station) : null);
    }

    private static void Draw(
        Plot plot, string? label, List<(double Frequency, Drawn Value)> points, Pen pen, Func<double, double, double> offset)
    {
        var used = points.FindAll(point => point.Value.IsUsed);
        var unused = points.Except(used).Select(point => (point.Frequency, point.Value.Observed));
        var bars = from point in used
                   let value = point.Value
                   select (point.Frequency, offset(value.Observed, -value.Error), offset(value.Observed, value.Error));
        plot.Line(label is null ? null : "left out", unused, Pen.Grey.Marks(MarkerType.Cross, 2.5))
            .ErrorBars(bars, pen)
            .Line(label, used.Select(point => (point.Frequency, point.Value.Observed)), pen.Marks(size: 2.4) with { IsHollow = true })
            .Line(null, points.Select(point => (point.Frequency, point.Value.Predicted)), pen);
    }

    private static Plot Model(InvertedStation station)
    {
        var (earth, seen) = (station.Result.Earth, station.Result.DepthOfInvestigation);
        var tops = earth.Tops();
        var (top, bottom) = (earth.Count > 1 ? tops[1] / (earth.Count > 12 ? 1.5 : 5) : Math.Max(seen, 1) / 100,
            1.6 * Math.Max(Math.Max(tops[^1], seen), 1));
        double[] edges = [top, .. tops[1..], bottom];
        IEnumerable<(double, double)> Steps(double from, double to) =>
            Enumerable.Range(0, earth.Count).Where(j => edges[j + 1] > from && edges[j] < to)
                .SelectMany(j =>
                    new[] { (earth.Resistivities[j], Math.Max(edges[j], from)), (earth.Resistivities[j], Math.Min(edges[j + 1], to)) });
        var plot = new Plot(
            "Model.", Scale.Log("Resistivity (Ω·m)") with { LeastSpan = 1.2 },
            Scale.Log("Depth (m)") with { IsReversed = true, Least = top, Most = bottom })
        { Height = Height };
        foreach (var (j, error) in station.Result.Estimate.Errors.Take(earth.Count).Index())
        {
            var (low, high) =
                (earth.Resistivities[j] / Math.Exp(Math.Min(error, 3)), earth.Resistivities[j] * Math.Exp(Math.Min(error, 3)));
            plot.Area("± one error", [(low, edges[j]), (high, edges[j]), (high, edges[j + 1]), (low, edges[j + 1])],
                OxyColor.FromAColor(60, Pen.Of(0).Colour));
        }

        return plot.Line("not resolved", Steps(seen, bottom), Pen.Grey.Dashed()).Line(null, Steps(top, seen), Pen.Ink);
    }
}
