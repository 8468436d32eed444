using EmCluster.Jobs.Simulate;
using EmCluster.Layered;
using EmCluster.Reports.Plots;
using EmCluster.Simulations;
using EmCluster.Surveys;
using OxyPlot;

namespace EmCluster.Reports.Simulate;

/// <summary>Plan views, with north up.</summary>
internal static class MapFigures
{
    public const int Height = 400;

    private const int MostMarks = 500;
    private const int MostLabels = 6;

    public static Pen SourcePen { get; } = Pen.Of(1) with { Width = 2.4 };

    public static Plot Survey(Simulation simulation, ReportSample sample)
    {
        var (earth, survey) = (simulation.Earth, simulation.Survey);
        var all = survey.UsedReceivers().Count();
        var receivers = (all > 3 * MostMarks && sample.Cover is { } cover ? cover.Readings.Select(reading => reading.Receiver)
            : survey.UsedReceivers().Where((_, i) => i % (all / (3 * MostMarks) + 1) == 0)).Select(receiver => receiver.Location).ToList();
        var sources = SurveyLines.Thin(survey.Sources, MostMarks / 5);
        var (east, north) = Frame([.. receivers, .. sources.SelectMany(PlacesOf)]);
        var relief = earth.Relief.IsEmpty ? (int?)null : earth.Relief.Min(shape => shape.InterfaceNumber);
        var caption = "The survey"
            + (relief is null ? "." : $", over the relief of {(relief == 0 ? "the ground" : $"interface {relief}")}.")
            + (receivers.Count < all || sources.Count < survey.Sources.Length ? " It is thinned to fit." : "");
        var plot = new Plot(
            caption,
            east,
            north)
        {
            Height = Height,
            EqualAxes = true,
            Colours = relief is null
                ? null
                : ColourScale.Diverging(new("Height (m)")).Faded()
        };
        if (relief is { } number)
        {
            plot.Cells(Raster(east, north, (x, y) => earth.Depths[number] - earth.InterfaceZ(number, x, y)));
        }

        plot.Line("Receivers", receivers.Select(OnMap), Pen.Ink.Marks(size: receivers.Count > 200 ? 1.1 : 2));
        foreach (var source in sources)
        {
            Draw(plot, source, isLarge: sources.Count <= MostLabels);
        }

        var labelled = sources.Where(source => sources.Count <= MostLabels && source is not PlaneWave);
        foreach (var together in labelled.GroupBy(source => OnMap(PlacesOf(source).MaxBy(place => place.X))))
        {
            plot.Label(string.Join(", ", together.Select(source => source.Name)), together.Key.X, together.Key.Y);
        }

        return plot;
    }

    /// <summary>The first source's response over the area: the anomaly if there is one, else the apparent resistivity or H.</summary>
    public static IEnumerable<Plot> Responses(Simulation simulation, Spread cover) => cover.Frequencies.Select((frequency, j) =>
    {
        var useE = cover.Readings[0].Source is not MagneticDipole && double.IsFinite(cover.Results[0, j].Total.E.Length);
        var (what, colours, value) = Quantity(simulation.Earth.IsFlat, useE, frequency);
        var caption = $"{what} at {new Band(simulation.Survey).Text(frequency)}, from source “{cover.Readings[0].Source.Name}”.";
        return new Plot(caption, new("y, east (m)"), new("x, north (m)")) { Height = Height, EqualAxes = true, Colours = colours }.Dots(
            cover.Readings.Select((reading, i) => (reading.Receiver.Location.Y, reading.Receiver.Location.X, value(cover.Results[i, j]))),
            size: Math.Min(9, 165 / Math.Sqrt(cover.Readings.Count)));
    });

    /// <summary>The points that mark a source; a line's is where it crosses y = 0.</summary>
    public static IEnumerable<Location> PlacesOf(Source source) => source switch
    {
        Cable cable => cable.Points,
        Dipole dipole => [dipole.Location],
        LineSource line => [line.Location],
        _ => [],
    };

    private static (string, ColourScale, Func<SimulatedField, double>) Quantity(bool isFlat, bool useE, double frequency) =>
        (isFlat, useE) switch
        {
            (true, true) =>
                ("Cagniard's resistivity from the lengths of the horizontal E and H", ColourScale.Resistivity("Apparent resistivity (Ω·m)"),
                result => ApparentResistivity.Cagniard(result.Total.E.HorizontalLength / result.Total.H.HorizontalLength, frequency)),
            (true, false) => ("The length of H", ColourScale.Sequential(Scale.Log("|H| (A/m)")), result => result.Total.H.Length),
            (false, true) =>
                (
                    "Anomaly in the length of E",
                    ColourScale.Diverging(new("Change (%)")),
                    result => 100 * (result.Total.E.Length / result.Flat.E.Length - 1)),
            _ => (
                "Anomaly in the length of H",
                ColourScale.Diverging(new("Change (%)")),
                result => 100 * (result.Total.H.Length / result.Flat.H.Length - 1)),
        };

    public static (double X, double Y) OnMap(Location place) => (place.Y, place.X);

    /// <summary>A square round the places.</summary>
    public static (Scale East, Scale North) Frame(List<Location> places)
    {
        var (west, east, south, north) =
            (places.Min(place => place.Y), places.Max(place => place.Y), places.Min(place => place.X), places.Max(place => place.X));
        var half = 0.6 * (Math.Max(east - west, north - south) is > 0 and var span ? span : 1000);
        return (
            new("y, east (m)") { Least = (west + east) / 2 - half, Most = (west + east) / 2 + half },
            new("x, north (m)") { Least = (south + north) / 2 - half, Most = (south + north) / 2 + half });
    }

    /// <summary>A function of x and y, in cells that fill a frame.</summary>
    public static IEnumerable<Cell> Raster(Scale east, Scale north, Func<double, double, double> value)
    {
        var (y, x) = (Edges(east), Edges(north));
        return Cell.Grid(y, x, (i, j) => value((x[j] + x[j + 1]) / 2, (y[i] + y[i + 1]) / 2));

        // Equal axes widen the frame a little.
        static double[] Edges(Scale scale) =>
            [.. Enumerable.Range(-8, 117).Select(i => double.Lerp(scale.Least!.Value, scale.Most!.Value, i / 100.0))];
    }

    private static void Draw(Plot plot, Source source, bool isLarge)
    {
        var places = PlacesOf(source).Select(OnMap).ToList();
        var (left, right) = (plot.X.Least!.Value, plot.X.Most!.Value);
        _ = source switch
        {
            GroundedWire => plot.Line("Source", places, SourcePen).Line(null, [places[0], places[^1]], SourcePen.Marks()),
            WireLoop => plot.Line("Source", [.. places, places[0]], SourcePen),
            LineSource line => plot.Line("Source", [(2 * left - right, line.Location.X), (2 * right - left, line.Location.X)], SourcePen),
            _ => plot.Line("Source", places, SourcePen.Marks(MarkerType.Diamond, isLarge ? 4 : 2)),
        };
    }
}
