using System.Globalization;
using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Writes MARE2DEM's EMData 2.2: TE, TM and the tipper, and the fields of the transmitters that it can model.</summary>
internal sealed class EmdataWriter
{
    /// <summary>MARE2DEM wants electrodes inside the ground, and not on an edge of its mesh: so many metres down.</summary>
    private const double Burial = 0.1;

    /// <summary>Stands for an unknown error, as a share of the amplitude.</summary>
    private const double UsualShare = 0.05;

    /// <summary>MARE2DEM keeps so many characters of a name.</summary>
    private const int LongestName = 24;

    private readonly SurveyData data;
    private readonly double strike;
    private readonly Point origin;
    private readonly Func<double, double, double> groundZ;
    private readonly List<string> lines = [];
    private readonly List<string> rows = [];
    private readonly List<string> warnings = [];

    private EmdataWriter(SurveyData data, double? strike, Func<double, double, double>? groundZ)
    {
        this.data = data;
        List<(double X, double Y)> places =
        [
            .. data.Stations.Select(station => (station.X, station.Y)).Concat(data.Fields.Select(row => (row.X, row.Y))).Distinct()
                .Where(place => place is (not null, not null)).Select(place => (place.X!.Value, place.Y!.Value)),
        ];
        var centre = places is [] ? default : new Point(places.Average(place => place.X), places.Average(place => place.Y), 0);
        var along = MainAxis.Of(places.ConvertAll(place => (place.X - centre.X, place.Y - centre.Y)));
        this.strike = strike ?? data.Strike ?? Math.Round(along > 0 ? along - 90 : along + 90, 2);
        if ((strike ?? data.Strike) is null)
        {
            warnings.Add($"The strike was taken as {this.strike}°, at right angles to the line of stations; --strike gives another.");
        }

        // A model's own coordinates are kept, so that the same model can be drawn for MARE2DEM.
        origin = centre.Length < 1e5 ? default : new(Math.Round(centre.X), Math.Round(centre.Y), 0);
        this.groundZ = groundZ ?? NearestGround;
    }

    /// <summary>Writes the file and closes the stream; returns what had to be assumed or left out.</summary>
    /// <param name="stream">Where to.</param>
    /// <param name="data">Soundings, and fields with their sources. A source's z is its depth below the local ground.</param>
    /// <param name="strike">The azimuth of MARE2DEM's x; null for the data's own, or else across their line.</param>
    /// <param name="groundZ">The z of the ground at a northing and an easting; null for what the data show of it.</param>
    public static List<string> Write(Stream stream, SurveyData data, double? strike = null, Func<double, double, double>? groundZ = null)
    {
        using var output = new StreamWriter(stream) { NewLine = "\n" };
        var writer = new EmdataWriter(data, strike, groundZ);
        writer.AddHead();
        writer.AddFields();
        writer.AddSoundings();
        if (writer.rows.Count == 0)
        {
            throw NaturalFieldExport.Nothing("MARE2DEM", writer.warnings);
        }

        writer.AddList("Data", "Type Freq# Tx# Rx# Data StdErr", writer.rows);
        writer.lines.ForEach(output.WriteLine);
        return writer.warnings;
    }

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    /// <summary>A source's moment, in A·m or A·m²; zero if it is not a dipole or one straight wire.</summary>
    private static double MomentOf(Source source) => source switch
    {
        Dipole dipole => dipole.Moment,
        GroundedWire { Points: [var start, var end] } wire => wire.Current * (end.OnFlatEarth - start.OnFlatEarth).Length,
        _ => 0,
    };

    private static Dictionary<T, int> Numbered<T>(IEnumerable<T> items)
        where T : notnull => items.Distinct().Index().ToDictionary(item => item.Item, item => item.Index + 1);

    private void AddHead()
    {
        var zone = data.Zone is { } known ? $"{known.Number} {(known.South ? 'S' : 'N')}" : "0 N";
        lines.Add("Format:  EMData_2.2");
        lines.Add("! Written by EmCluster");
        lines.Add(Text($"UTM of x,y origin (UTM zone, N, E, 2D strike): {zone} {origin.X:F1} {origin.Y:F1} {strike}"));
    }

    private void AddList(string heading, string? titles, IEnumerable<string> entries)
    {
        List<string> all = [.. entries];
        lines.Add($"# {heading}: {all.Count}");
        lines.AddRange(titles is null ? all : all.Prepend($"! {titles}"));
    }

    private void AddRow(int type, int frequency, int transmitter, int receiver, double? value, double? error)
    {
        if (value is not null)
        {
            rows.Add(Text($"{type,4} {frequency,5} {transmitter,5} {receiver,6} {value,16:G9} {error,16:G6}"));
        }
    }

    private string Place(double x, double y, double z)
    {
        var local = (new Point(x, y, z) - origin).InFrame(Point.Direction(strike));
        return Text($"{local.X,12:F3} {local.Y,12:F3} {local.Z,10:F3}");
    }

    private double NearestGround(double x, double y)
    {
        var along = Point.Direction(strike + 90);
        double Offset(Point point) => (point - new Point(x, y, 0)).Dot(along);
        var known = data.Ground.IsEmpty
            ? data.Fields.Where(row => row is { X: not null, Y: not null, Z: not null, Height: not null })
                .Select(row => new Point(row.X!.Value, row.Y!.Value, row.Z!.Value + row.Height!.Value)).ToList()
            : [.. data.Ground];
        var before = known.Where(point => Offset(point) <= 0).Select(point => (Point?)point).MaxBy(point => Offset(point!.Value));
        var after = known.Where(point => Offset(point) > 0).Select(point => (Point?)point).MinBy(point => Offset(point!.Value));
        return (before, after) is ({ } a, { } b) ? double.Lerp(a.Z, b.Z, Offset(a) / (Offset(a) - Offset(b))) : (before ?? after)?.Z ?? 0;
    }

    private void AddFields()
    {
        var sources = data.Sources.Where(source => MomentOf(source) != 0).ToDictionary(source => source.Name, Accents.Comparer);
        var usable = data.Fields.Where(row => row is { X: not null, Y: not null } && sources.ContainsKey(row.Source ?? "")).ToList();
        if (usable.Count < data.Fields.Length)
        {
            warnings.Add($"{data.Fields.Length - usable.Count:n0} rows of fields were left out. They need a position, and a dipole or one "
                + "straight wire for their source; --sources names the job that has them.");
        }

        if (usable.Count == 0)
        {
            return;
        }

        // Rows of one receiver differ only in what it read.
        MeasuredField ReceiverOf(MeasuredField row) => new(null, row.Receiver, 1, [])
        {
            X = row.X,
            Y = row.Y,
            Z = row.Z,
            Height = row.Height,
            Length = row.Length,
            Attitude = row.Attitude,
        };
        var frequencies = Numbered(usable.Select(row => row.Frequency).Order());
        var transmitters = Numbered(usable.Select(row => sources[row.Source!].Name));
        var receivers = Numbered(usable.Select(ReceiverOf));
        lines.Add("Phase Convention: lead");
        lines.Add("Reciprocity Used: no");
        AddList("CSEM Frequencies", null, frequencies.Keys.Select(frequency => Text($"{frequency:G10}")));
        AddList("Transmitters", "X Y Z Azimuth Dip Length Type Name", transmitters.Keys
            .Zip(NaturalFieldExport.Codes(transmitters.Keys, LongestName), (name, code) => $"{Transmitter(sources[name])} {code}"));
        var codes = NaturalFieldExport.Codes(receivers.Keys.Select(row => row.Receiver), LongestName);
        AddList("CSEM Receivers", "X Y Z Theta Alpha Beta Length Name", receivers.Keys.Zip(codes, Receiver));

        var assumed = 0;
        foreach (var row in usable)
        {
            var source = sources[row.Source!];
            foreach (var value in row.Sensors)
            {
                AddField(value, MomentOf(source), frequencies[row.Frequency], transmitters[source.Name], receivers[ReceiverOf(row)]);
                assumed += (value.RelativeError ?? value.PhaseError) is null ? 1 : 0;
            }
        }

        if (assumed > 0)
        {
            warnings.Add($"{assumed:n0} fields have no error, and were given {100 * UsualShare} %, since MARE2DEM needs one.");
        }
    }

    /// <summary>The log amplitude and the phase of E or B, for a unit moment.</summary>
    private void AddField(SensorValue value, double moment, int frequency, int transmitter, int receiver)
    {
        var first = value.IsElectric ? 20 : 30;
        var axis = (int)value.Component % 3;
        var amplitude = value.Amplitude * (value.IsElectric ? 1 : Vacuum.Mu0) / Math.Abs(moment);
        var share = value.RelativeError ?? value.PhaseError * (Math.PI / 180) ?? UsualShare;
        AddRow(first + 7 + axis, frequency, transmitter, receiver, amplitude is { } size ? Math.Log10(size) : null, share / Math.Log(10));
        var phase = value.Phase is { } angle ? SoundingValue.Wrap(angle + (moment < 0 ? 180 : 0)) : (double?)null;
        AddRow(first + 2 + 2 * axis, frequency, transmitter, receiver, phase, value.PhaseError ?? share * (180 / Math.PI));
    }

    private string Transmitter(Source source)
    {
        var start = source is Dipole dipole ? dipole.Location : ((Cable)source).Points[0];
        var end = source is Cable cable ? cable.Points[1] : start;
        var span = end.OnFlatEarth - start.OnFlatEarth;
        var centre = start.OnFlatEarth + 0.5 * span;
        var z = groundZ(centre.X, centre.Y) + (centre.Z == 0 && source is not MagneticDipole ? Burial : centre.Z);
        var azimuth = (source as Dipole)?.Azimuth ?? double.RadiansToDegrees(Math.Atan2(span.Y, span.X));
        var dip = (source as Dipole)?.Dip ?? double.RadiansToDegrees(Math.Asin(span.Z / span.Length));
        var type = source is MagneticDipole ? "bdipole" : "edipole";
        return Text($"{Place(centre.X, centre.Y, z)} {SoundingValue.Wrap(azimuth - strike),9:F4} {dip,8:F4} {span.Length,10:F3} {type}");
    }

    private string Receiver(MeasuredField row, string code)
    {
        var ground = groundZ(row.X!.Value, row.Y!.Value);
        var z = row.Z ?? ground - (row.Height ?? 0);
        z += (row.Height ?? ground - z) is > -1e-3 and < 1e-3 ? Burial : 0;
        var (heading, pitch, roll) = row.Attitude;
        var theta = SoundingValue.Wrap(heading - strike);
        return Text($"{Place(row.X.Value, row.Y.Value, z)} {theta,9:F4} {pitch,8:F4} {roll,8:F4} {row.Length ?? 0,8:F2} {code}");
    }

    private void AddSoundings()
    {
        var export = new NaturalFieldExport(data.Stations, strike, "MARE2DEM");
        warnings.AddRange(export.Warnings);
        if (export.Sites.Count == 0)
        {
            return;
        }

        var frequencies = Numbered(export.Sites
            .SelectMany(site => site.Values.Select(value => value.Frequency).Concat(site.Tippers.Select(tipper => tipper.Frequency)))
            .Order());
        var stations = export.Sites.ConvertAll(site => site.Station);
        var codes = NaturalFieldExport.Codes(stations.Select(station => station.Name), LongestName);
        string Listed(Station station, string code) =>
            Text($"{Place(station.X!.Value, station.Y!.Value, (station.Z ?? 0) + Burial)} 0 0 0 {station.Length ?? 0:F2} 0 {code}");
        AddList("MT Frequencies", null, frequencies.Keys.Select(frequency => Text($"{frequency:G10}")));
        AddList("MT Receivers", "X Y Z Theta Alpha Beta Length SolveStatic Name", stations.Zip(codes, Listed));
        foreach (var (index, site) in export.Sites.Index())
        {
            foreach (var value in site.Values.Where(value => value.Component is ImpedanceComponent.Xy or ImpedanceComponent.Yx))
            {
                var isTe = value.Component == ImpedanceComponent.Xy;
                var frequency = frequencies[value.Frequency];
                var logRho = value.RhoA is { } rho ? Math.Log10(rho) : (double?)null;
                var phase = value.Phase is { } angle ? SoundingValue.Wrap(angle + (isTe ? 0 : 180)) : (double?)null;
                AddRow(isTe ? 123 : 125, frequency, index + 1, index + 1, logRho, value.RhoAError / value.RhoA / Math.Log(10));
                AddRow(isTe ? 104 : 106, frequency, index + 1, index + 1, phase, value.PhaseError);
            }

            foreach (var tipper in site.Tippers)
            {
                AddRow(133, frequencies[tipper.Frequency], index + 1, index + 1, tipper.Y?.Real, tipper.YError);
                AddRow(134, frequencies[tipper.Frequency], index + 1, index + 1, tipper.Y?.Imaginary, tipper.YError);
            }
        }
    }
}
