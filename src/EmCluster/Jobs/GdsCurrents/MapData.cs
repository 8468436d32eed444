using System.Numerics;
using EmCluster.Earth;
using EmCluster.Formats;
using EmCluster.Gds;
using EmCluster.Surveys;

namespace EmCluster.Jobs.GdsCurrents;

/// <summary>What the data of a <c>gds-currents</c> job are.</summary>
internal enum DataKind
{
    /// <summary>Anomalous fields, in nT.</summary>
    Fields,

    /// <summary>Ratios of Bz to the total horizontal field.</summary>
    Tippers,

    /// <summary>Anomalous fields for a normal field of 1 nT.</summary>
    Tensors,
}

/// <summary>A station on the map at one period, before a strike is chosen.</summary>
/// <param name="Profile">The profile that it belongs to.</param>
/// <param name="Station">Its name and place.</param>
/// <param name="Period">In s.</param>
/// <param name="Pointer">A level vector that lies across the strike if the earth is two-dimensional.</param>
/// <param name="Along">Bx and Bz for a profile that runs along an azimuth.</param>
internal sealed record MapValue(
    string Profile, Station Station, double Period, (Complex? North, Complex? East) Pointer, Func<double, (Datum? Bx, Datum? Bz)> Along);

/// <summary>Tippers, induction tensors or simulated anomalies, in one form.</summary>
internal sealed record MapData(DataKind Kind, IReadOnlyList<MapValue> Values)
{
    private const string Unnamed = "1";

    public NormalField Normal { get; init; }

    public (double X, double Y)? Reference { get; init; }

    public static MapData OfTippers(IEnumerable<Station> stations) => new(
        DataKind.Tippers,
        [.. from station in stations
            from tipper in station.Tippers
            let geographic = tipper.InFrame(0)
            select new MapValue(station.Line ?? Unnamed, station, 1 / tipper.Frequency, (geographic.X, geographic.Y), azimuth =>
                (null, tipper.InFrame(azimuth) is { X: { } value } turned ? new Datum(value, turned.XError) : null))]);

    public static MapData OfAnomalies(IEnumerable<MeasuredField> fields) => new(DataKind.Fields, [.. fields.Select(row =>
    {
        Datum? Of(FieldComponent component) => row[component] is { } h ? new(1e9 * Vacuum.Mu0 * h.Value, 1e9 * Vacuum.Mu0 * h.Error) : null;
        var (x, y, z) = (Of(FieldComponent.MagneticX), Of(FieldComponent.MagneticY), Of(FieldComponent.MagneticZ));
        var name = string.Join(' ', new[] { row.Source, row.Line }.OfType<string>().DefaultIfEmpty(Unnamed));
        var station = new Station(row.Receiver) { X = row.X, Y = row.Y };
        return new MapValue(name, station, 1 / row.Frequency, (x?.Value, y?.Value), azimuth => (Turned(azimuth, x, y), z));
    })]);

    /// <summary>From rows that share a normal field. Across the strike, Bx = eᵀ·W·e and Bz = z·e for a normal field along e.</summary>
    public static MapData OfTransfer(IReadOnlyList<TransferRow> rows)
    {
        var values = rows.GroupBy(row => (row.Station.Name, row.Period)).Select(elements =>
        {
            Datum? Element(int output, int input) => elements.FirstOrDefault(row => row.Output == output && row.Input == input)?.Datum;
            Datum? Output(int output, double azimuth) => Turned(azimuth, Element(output, 0), Element(output, 1));
            var arrow = (Element(2, 0)?.Value, Element(2, 1)?.Value);
            return new MapValue(Unnamed, elements.First().Station, elements.Key.Period, arrow, azimuth =>
                (Turned(azimuth, Output(0, azimuth), Output(1, azimuth)), Output(2, azimuth)));
        });
        return new(rows[0].Normal == NormalField.None ? DataKind.Tippers : DataKind.Tensors, [.. values])
        {
            Normal = rows[0].Normal,
            Reference = rows[0].Reference,
        };
    }

    private static Datum? Turned(double azimuth, Datum? north, Datum? east)
    {
        var (sin, cos) = double.SinCosPi(azimuth / 180);
        return Uncertain.Sum([(cos, north?.Value, north?.Error), (sin, east?.Value, east?.Error)]) is ({ } value, var error)
            ? new(value, error)
            : null;
    }
}
