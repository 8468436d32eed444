using EmCluster.Jobs.Simulate;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using EmCluster.Sheets;
using EmCluster.Simulations;
using EmCluster.Surveys;
using static EmCluster.Reports.Pages.Numbers;

namespace EmCluster.Reports.Simulate;

/// <summary>A thin sheet: its maps, its values under a line of stations, and the fields across it.</summary>
internal static class SheetFigures
{
    private const int MostMarks = 400;
    private const int MostLines = 2;
    private const int Steps = 24;

    private static readonly (string Name, string Unit, Func<SheetValue, double> Of)[] Properties =
        [("Conductance", "S", value => value.Conductance), ("Resistance", "Ω·m²", value => value.Resistance)];

    public static void AddTo(Page page, Simulation simulation, List<Traverse> lines)
    {
        if (simulation.Earth.Sheet is not { } sheet)
        {
            return;
        }

        var map = SheetMap.Of(sheet);
        page.Section("Thin sheet").Paragraph(
            $"The layers lie under a conductance τ of {Range(map.Least.Conductance, map.Greatest.Conductance)} S "
            + $"over a resistance λ of {Range(map.Least.Resistance, map.Greatest.Resistance)} Ω·m²."
            + (map.Adjustment.Greatest == 0 ? "" : " Current trapped in the sheet leaks out over the adjustment distance √(τλ), "
                + $"{Range(map.Adjustment.Least / 1000, map.Adjustment.Greatest / 1000)} km."));
        var varying = Array.FindAll(Properties, property => property.Of(map.Least) < property.Of(map.Greatest));
        page.Figures(varying.Select(property => Map(simulation.Survey, map, property)));
        var crossing = lines.Where(line => varying.Length > 0 && line is { Count: > 1, IsVertical: false }).Take(MostLines).ToList();
        page.Figures(crossing.Take(1).SelectMany(line => varying.Select(property => Beneath(line, map, property))));
        page.Figures(crossing.SelectMany(Across));
    }

    public static string Range(double least, double greatest) => least == greatest ? Short(least) : $"{Short(least)} – {Short(greatest)}";

    /// <summary>Logarithmic where a wide range has no zero in it.</summary>
    private static Scale ScaleOf(SheetMap map, (string Name, string Unit, Func<SheetValue, double> Of) property) =>
        new($"{property.Name} ({property.Unit})")
        {
            IsLog = property.Of(map.Least) is > 0 and var least && property.Of(map.Greatest) > 10 * least,
        };

    private static Plot Map(Survey survey, SheetMap map, (string Name, string Unit, Func<SheetValue, double> Of) property)
    {
        var all = survey.UsedReceivers().Count();
        var places = survey.UsedReceivers().Where((_, i) => i % (all / MostMarks + 1) == 0).Select(receiver => receiver.Location).ToList();

        // The frame takes in the nearest edge, so that there is always something to see.
        var reach = places.Min(place => map.Clearance(place.OnFlatEarth)) * 1.5;
        var (east, north) = MapFigures.Frame(
            [.. places.SelectMany(at => new Location[] { new(at.X - reach, at.Y - reach), new(at.X + reach, at.Y + reach) })]);
        var colours = ColourScale.Sequential(ScaleOf(map, property)).Faded().Fitted([property.Of(map.Least), property.Of(map.Greatest)]);
        var caption = $"{property.Name} of the sheet round the receivers.";
        return new Plot(caption, east, north) { Height = MapFigures.Height, EqualAxes = true, Colours = colours }
            .Cells(MapFigures.Raster(east, north, (x, y) => property.Of(map.At(x, y))))
            .Line("Receivers", places.Select(MapFigures.OnMap), Pen.Ink.Marks(size: places.Count > 200 ? 1.1 : 2));
    }

    private static Plot Beneath(Traverse line, SheetMap map, (string Name, string Unit, Func<SheetValue, double> Of) property) =>
        new Plot($"{property.Name} of the sheet under the line.", line.Axis, ScaleOf(map, property)).Line(
            null,
            from i in Enumerable.Range(0, line.Count - 1)
            from step in Enumerable.Range(0, Steps + 1)
            let share = (double)step / Steps
            let place = line.Places[i] + share * (line.Places[i + 1] - line.Places[i])
            select (double.Lerp(line.Positions[i], line.Positions[i + 1], share), property.Of(map.At(place.X, place.Y))),
            Pen.Ink);

    private static Plot?[] Across(Traverse line) =>
    [
        line.Profile(
            $"The horizontal E across the sheet, over that with no patches, from {line.SourceName}.",
            Scale.Log("|E| / |E| without patches") with { LeastSpan = 0.3 },
            (i, j) => line[i, j].Total.E.HorizontalLength / line[i, j].Flat.E.HorizontalLength),
        line.Profile(
            $"The change in H that the patches make, from {line.SourceName}.",
            new("|ΔH| / |H| without patches") { LeastSpan = 1e-2 },
            (i, j) => line[i, j].Anomaly.H.Length / line[i, j].Flat.H.Length),
    ];
}
