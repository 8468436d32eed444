using System.Globalization;
using System.Numerics;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Writes the natural field's impedances and tippers in ModEM's list format.</summary>
internal static class ModemWriter
{
    /// <summary>ModEM keeps so many characters of a site's code.</summary>
    private const int LongestCode = 12;

    /// <summary>Writes the file and closes the stream; returns what had to be changed or left out.</summary>
    public static List<string> Write(Stream stream, IReadOnlyList<Station> stations)
    {
        using var output = new StreamWriter(stream) { NewLine = "\n" };

        // The mesh may have any one orientation, so stations that share theirs are spared a rotation.
        var frames = stations.SelectMany(station => station.Values.Select(station.AzimuthOf)).Distinct().Take(2).ToList();
        var export = new NaturalFieldExport(stations, frames is [var shared] ? Math.Round(shared, 2) : 0, "ModEM");
        var sites = export.Sites;
        if (sites.Count == 0)
        {
            throw NaturalFieldExport.Nothing("ModEM", export.Warnings);
        }

        var centre = new Point(sites.Average(site => site.Station.X!.Value), sites.Average(site => site.Station.Y!.Value), 0);
        var codes = NaturalFieldExport.Codes(sites.Select(site => site.Station.Name), LongestCode);
        var places = sites.Select((site, i) => PlaceOf(site.Station, codes[i], centre, export.Azimuth)).ToList();
        var impedances = sites.SelectMany((site, i) => site.Values.Where(value => value.Impedance is not null).Select(value => new Row(
            value.Frequency,
            places[i],
            $"Z{value.Component}".ToUpperInvariant(),
            value.Impedance!.Value / StationDraft.FieldUnit,
            value.ImpedanceError!.Value / StationDraft.FieldUnit))).ToList();
        var tippers = sites.SelectMany((site, i) => site.Tippers.SelectMany(tipper => RowsOf(tipper, places[i]))).ToList();

        var origin = Origin([.. sites.Select(site => site.Station)]);
        var hasDiagonal = impedances.Exists(row => row.Component is "ZXX" or "ZYY");
        WriteBlock(output, hasDiagonal ? "Full_Impedance" : "Off_Diagonal_Impedance", "[mV/km]/[nT]", export.Azimuth, origin, impedances);
        WriteBlock(output, "Full_Vertical_Components", "[]", export.Azimuth, origin, tippers);
        var halves = sites.Sum(site => site.Values.Count(value => value.Impedance is null));
        return halves == 0 ? export.Warnings
            : [.. export.Warnings, $"{halves:n0} values lack a resistivity or a phase, and were left out."];
    }

    private static IEnumerable<Row> RowsOf(Tipper tipper, string place) =>
        new[] { (Name: "TX", Value: tipper.X, Error: tipper.XError), (Name: "TY", Value: tipper.Y, Error: tipper.YError) }
            .Where(element => element.Value is not null)
            .Select(element => new Row(tipper.Frequency, place, element.Name, element.Value!.Value, element.Error!.Value));

    /// <summary>A site's z is its depth in the mesh, whose top only the user knows, so it is written as zero.</summary>
    private static string PlaceOf(Station station, string code, Point centre, double azimuth)
    {
        var local = (new Point(station.X!.Value, station.Y!.Value, 0) - centre).InFrame(Point.Direction(azimuth));
        return FormattableString.Invariant(
            $"{code,-12} {station.Latitude ?? 0,11:F7} {station.Longitude ?? 0,12:F7} {local.X,12:F3} {local.Y,12:F3} {0,6:F3}");
    }

    private static GlobePoint Origin(List<Station> stations) => stations.Exists(station => station.Latitude is null) ? default : new(
        stations.Average(station => station.Latitude!.Value),
        SoundingValue.Wrap(stations[0].Longitude!.Value
            + stations.Average(station => SoundingValue.Wrap(station.Longitude!.Value - stations[0].Longitude!.Value))));

    private static void WriteBlock(StreamWriter output, string type, string unit, double azimuth, GlobePoint origin, List<Row> rows)
    {
        if (rows.Count == 0)
        {
            return;
        }

        void Line(FormattableString text) => output.WriteLine(text.ToString(CultureInfo.InvariantCulture));
        Line($"# Written by EmCluster\n# Period(s) Code GG_Lat GG_Lon X(m) Y(m) Z(m) Component Real Imag Error");
        Line($"> {type}\n> exp(+i\\omega t)\n> {unit}\n> {azimuth:F2}\n> {origin.Latitude:F7} {origin.Longitude:F7}");
        Line($"> {rows.DistinctBy(row => row.Frequency).Count()} {rows.DistinctBy(row => row.Place).Count()}");
        foreach (var (frequency, place, component, value, error) in rows)
        {
            Line($"{1 / frequency:E7} {place} {component,-3} {value.Real,15:E7} {value.Imaginary,15:E7} {error,15:E7}");
        }
    }

    private sealed record Row(double Frequency, string Place, string Component, Complex Value, double Error);
}
