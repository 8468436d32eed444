using EmCluster.Analysis;
using EmCluster.Inversion;
using EmCluster.Jobs.Analyze;
using EmCluster.Layered;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using EmCluster.Reports.Simulate;

namespace EmCluster.Reports.Analyze;

/// <summary>Maps round one transmitter at one frequency, after Fig. 1–3 of Boerner et al. (1993).</summary>
internal static class AnalyzeMaps
{
    private const int LeastStations = 9;
    private const int MostDots = 2500;
    private const int MostCells = 250_000;

    /// <summary>None if the stations lie along one line.</summary>
    public static IEnumerable<Plot> Of(List<Analyzed> stations)
    {
        var placed = stations.FindAll(station => station.Sounding.Station is { X: not null, Y: not null });
        if (placed.Count < LeastStations
            || Profile.Of([.. placed.Select(station => station.Sounding.Station with { Line = null })]) is [{ IsStraight: true }])
        {
            return [];
        }

        var frequencies = placed.SelectMany(station => station.Advice.ByFrequency, (_, point) => point.Frequency).Order().ToList();
        var frequency = frequencies[frequencies.Count / 2];
        var points = placed.Select(
            station => (Station: station, Index: Array.FindIndex(
                station.Sounding.Readings, reading => Math.Abs(reading.Frequency / frequency - 1) < 0.1)))
            .Where(point => point.Index >= 0).ToList();
        var majors = points.Select(point => point.Station.Results[point.Index].RhoMajor).Where(double.IsFinite).Order()
            .DefaultIfEmpty(1).ToList();

        // Near a null or the source the values run away, and would leave no colours for the rest.
        var resistivity = ColourScale.Resistivity("Apparent resistivity (Ω·m)")
            .Fitted([majors[majors.Count / 50] / 1.5, majors[majors.Count * 19 / 20] * 1.5]);
        Plot Map(string what, ColourScale colours, Func<Analyzed, int, double> value) => Draw(
            new($"{what} at {Numbers.Short(frequency)} Hz.", new("y, east (m)"), new("x, north (m)"))
            {
                Height = MapFigures.Height,
                EqualAxes = true,
                Colours = colours
            },
            [.. points.Select(point =>
                (point.Station.Sounding.Station.Y!.Value, point.Station.Sounding.Station.X!.Value, value(point.Station, point.Index)))],
            placed[0]);
        return
        [
            Map("Cagniard's resistivity from Ex/Hy", resistivity, (station, i) => Cagniard(station.Sounding.Readings[i])),
            Map("The angle from E's major axis to H's, less 90°,", ColourScale.Diverging(new("Degrees") { LeastSpan = 10 }), (station, i) =>
                station.Results[i].Angle - 90),
            Map("The resistivity from the major axes", resistivity, (station, i) => station.Results[i].RhoMajor),
            Map("The same, allowing for the true source,", resistivity, (station, i) => station.RhoWithSource[i]),
        ];
    }

    private static double Cagniard(VectorReading reading) =>
        ApparentResistivity.Cagniard(reading.ElectricX.Value / reading.MagneticY.Value, reading.Frequency);

    /// <summary>Cells if the stations nearly fill a grid, else dots.</summary>
    private static Plot Draw(Plot plot, List<(double East, double North, double Value)> values, Analyzed first)
    {
        var (east, north) = (values.Select(value => value.East).Distinct().Order().ToList(), values.Select(value => value.North).Distinct()
            .Order().ToList());
        if ((long)east.Count * north.Count <= Math.Min(MostCells, 1.3 * values.Count))
        {
            var (columns, rows) = (Cell.Edges(east), Cell.Edges(north));
            plot.Cells(
                from value in values
                let i = east.BinarySearch(value.East)
                let j = north.BinarySearch(value.North)
                select new Cell(columns[i], columns[i + 1], rows[j], rows[j + 1], value.Value));
        }
        else
        {
            plot.Dots(values.Where((_, i) => i % (values.Count / MostDots + 1) == 0), Math.Clamp(165 / Math.Sqrt(values.Count), 3, 9));
        }

        return plot.IsEmpty || first.Transmitter is not { } source
            ? plot
            : plot.Line("Source", MapFigures.PlacesOf(source).Select(place => (place.Y, place.X)), MapFigures.SourcePen);
    }
}
