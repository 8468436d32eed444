using System.Numerics;
using EmCluster.Analysis;
using EmCluster.Inversion;
using EmCluster.Jobs.Analyze;
using EmCluster.Reports.Plots;
using OxyPlot;

namespace EmCluster.Reports.Analyze;

/// <summary>Figures along the longest line of one source's stations, after Fig. 4–6 of Boerner et al. (1993).</summary>
internal sealed class AnalyzeProfile
{
    private const int MostStations = 60;
    private const int LeastInRow = 5;
    private const int MostCurves = 6;
    private const int MostSquares = 3000;
    private const double LargestSquare = 9;

    private static readonly Scale Frequency = Scale.Log("Frequency (Hz)");

    private readonly List<(Analyzed Station, double At)> stops;
    private readonly Scale along;
    private readonly string where;

    public AnalyzeProfile(List<Analyzed> stations)
    {
        var profile = LongestLine(stations);
        var rows = stations.GroupBy(station => station.Sounding.Station.Y)
            .Where(row => row.Key is not null && row.Count() >= LeastInRow).ToList();
        if (!profile.IsStraight && rows.Count > 0)
        {
            stations = [.. rows[rows.Count / 2]];
            profile = LongestLine(stations) with { Line = $"y = {rows[rows.Count / 2].Key:g7} m" };
        }

        var stride = (profile.Stops.Count - 1) / MostStations + 1;
        var isPlaced = profile is { IsStraight: true, Azimuth: not null };
        stops = [.. profile.Stops.Select((stop, i) => (stations[stop.Station], isPlaced ? stop.Distance : i + 1))
            .Where((_, i) => i % stride == 0)];
        along = new(isPlaced ? "Distance along the line (m)" : "Station, in order");
        where = (profile.Line is null ? "" : $", on line {profile.Line}") + (stride > 1 ? $", at one station in {stride}" : "");
    }

    public Plot Squares()
    {
        // For a tensor, the principal polarization that is further from orthogonal.
        var points = stops.SelectMany(stop => stop.Station.Results.Chunk(stop.Station.Sounding.ReadingsPerFrequency).Zip(
                stop.Station.Advice.ByFrequency, (results, point) =>
                    (stop.At, point.Frequency, Off: results.Take(2).Select(Departure).MaxBy(Math.Abs))))
            .Where(point => double.IsFinite(point.Off)).ToList();
        var largest = Math.Max(5, Math.Min(45, points.Select(point => Math.Abs(point.Off)).DefaultIfEmpty().Max()));
        var plot = new Plot(
            $"The angle between the major axes of E and H{where}. A square's side grows with the departure from 90°, up to {largest:0}°.",
            along, Frequency)
        {
            Height = 420,
        };
        var shown = points.Where((_, i) => i % (points.Count / MostSquares + 1) == 0);
        foreach (var alike in shown.GroupBy(
            point => (IsUnder: point.Off < 0, Size: Math.Round(2 * LargestSquare * Math.Min(1, Math.Abs(point.Off) / largest)) / 2)))
        {
            var pen = Pen.Of(alike.Key.IsUnder ? 0 : 1)
                .Marks(MarkerType.Square, Math.Max(0.6, alike.Key.Size)) with
            { IsHollow = !alike.Key.IsUnder };
            plot.Line(null, alike.Select(point => (point.At, point.Frequency)), pen);
        }

        plot.Legend.AddRange(
            [("Under 90°", Pen.Of(0).Marks(MarkerType.Square, 4)),
                ("Over 90°", Pen.Of(1).Marks(MarkerType.Square, 4) with { IsHollow = true })]);
        return plot;
    }

    public Plot AdviceSection()
    {
        (string Name, OxyColor Colour, Advice[] Kinds)[] classes =
        [
            ("1-D", Pen.Of(2).Colour, [Advice.OneDimensional]),
            ("1-D or 2-D", Pen.Of(5).Colour, [Advice.OneOrTwoDimensional]),
            ("2-D", Pen.Of(0).Colour, [Advice.TwoDimensional]),
            ("Source too near", Pen.Of(4).Colour, [Advice.NearSource, Advice.LooksNearSource]),
            ("Galvanic", Pen.Of(3).Colour, [Advice.Galvanic]),
            ("Oblique", Pen.Of(1).Colour, [Advice.ThreeDimensional]),
            ("Undecided", OxyColors.LightGray, [Advice.Undecided]),
        ];
        var shown = classes.Where(
            entry => stops.Any(stop => stop.Station.Advice.ByFrequency.Any(point => entry.Kinds.Contains(point.Advice)))).ToList();
        var edges = Cell.Edges([.. stops.Select(stop => stop.At)]);
        return new Plot($"The plane-wave model that the data allow, or why they allow none{where}.", along, Frequency)
        {
            Colours = ColourScale.Categories([.. shown.Select(entry => (entry.Name, entry.Colour))]),
        }.Cells(stops.SelectMany((stop, i) =>
        {
            var points = stop.Station.Advice.ByFrequency.DistinctBy(point => point.Frequency).OrderBy(point => point.Frequency).ToList();
            var rows = Cell.Edges([.. points.Select(point => point.Frequency)], log: true);
            return Cell.Grid(edges[i..(i + 2)], rows, (_, j) => shown.FindIndex(entry => entry.Kinds.Contains(points[j].Advice)));
        }));
    }

    public Plot Galvanic(string part, Func<Complex, double> value)
    {
        var plot = new Plot(
            $"{part} part of the galvanic ratio C⊥/(1 + C∥). Dots mark the far-field band in which it is real and constant.",
            Frequency,
            new($"{part} part") { LeastSpan = 0.1 });
        var count = Math.Min(MostCurves, stops.Count);
        foreach (var series in Enumerable.Range(0, count))
        {
            var station = stops[series * (stops.Count - 1) / Math.Max(1, count - 1)].Station;
            var curve = station.Advice.ByFrequency
                .Select((point, i) =>
                    (point.Frequency, Math.Clamp(value(station.Results[i * station.Sounding.ReadingsPerFrequency].Galvanic), -2, 2)))
                .OrderBy(point => point.Frequency).ToList();
            plot.Line(station.Sounding.Station.Name, curve, Pen.Of(series))
                .Line(null, curve.Where(point => station.Advice.Bands[0]?.Holds(point.Frequency) == true), Pen.Of(series).Marks());
        }

        return plot.Level(null, 0, Pen.Grey.Dashed());
    }

    private static Profile LongestLine(List<Analyzed> stations) =>
        Profile.Of([.. stations.Select(station => station.Sounding.Station)]).MaxBy(profile => profile.Stops.Count)!;

    private static double Departure(Orthogonality result) => result.Verdict == Verdict.Undecided ? double.NaN : result.Angle - 90;
}
