using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>The columns that say where and at what frequency a row was measured, which all tables of data share.</summary>
internal static class StationColumns
{
    public static readonly Column Name = new(
        "station", Quantity.Text, "receiver", "site", "stn", "sta", "station name", "station id", "station no", "site name", "site id",
        "sounding", "rx", "name");

    public static readonly Column Line = new("line", Quantity.Text, "line name", "line no", "profile");
    public static readonly Column Source = new("source", Quantity.Text, "transmitter", "tx");
    public static readonly Column X = new("x", Quantity.Length);
    public static readonly Column Y = new("y", Quantity.Length);
    public static readonly Column Z = new("z", Quantity.Length);
    public static readonly Column Northing = new("northing", Quantity.Length, "north", "grid n", "utm n", "utm north", "utm northing", "n");
    public static readonly Column Easting = new("easting", Quantity.Length, "east", "grid e", "utm e", "utm east", "utm easting", "e");
    public static readonly Column Elevation = new("elevation", Quantity.Length, "elev", "altitude", "alt", "rl");
    public static readonly Column Height = new("height", Quantity.Length);
    public static readonly Column Latitude = new("latitude", Quantity.Text, "lat");
    public static readonly Column Longitude = new("longitude", Quantity.Text, "lon", "long", "lng");
    public static readonly Column Azimuth = new("azimuth", Quantity.Angle, "azim", "azm", "heading", "rotation");
    public static readonly Column Length = new("length", Quantity.Length, "dipole length", "dipole");
    public static readonly Column Frequency = new("frequency", Quantity.Frequency, "freq", "f", "hz");
    public static readonly Column Period = new("period", Quantity.Time, "per", "t");

    public static readonly Column[] All =
        [Name, Line, Source, X, Y, Z, Northing, Easting, Elevation, Height, Latitude, Longitude, Azimuth, Length, Frequency, Period];

    public static double ReadFrequency(TableReader table)
    {
        var column = table.Has(Frequency) ? Frequency : Period;
        var hertz = column == Frequency ? table.Positive(column) : 1 / table.Positive(column);
        return StationDraft.IsFrequency(hertz) ? hertz : throw table.Fault(column, $"{hertz} Hz is out of range", "Correct it");
    }

    /// <summary>Northing and easting. Those names are preferred, since a spreadsheet's x is often the distance along a line.</summary>
    public static (double? X, double? Y) ReadPosition(TableReader table) => table.Has(Northing) && table.Has(Easting)
        ? (table.OptionalNumber(Northing), table.OptionalNumber(Easting))
        : (table.OptionalNumber(table.Has(X) ? X : Northing), table.OptionalNumber(table.Has(Y) ? Y : Easting));

    /// <summary>The row's station; in a table of one sounding, that is named after the file.</summary>
    public static string ReadName(TableReader table, string fileName) => !table.Has(Name) ? DataFiles.Stem(fileName)
        : table.Text(Name) ?? throw table.Fault(Name, "there is no name", "Name the station on every row");

    /// <summary>Adds what the row says of its station's place, which must agree with the earlier rows.</summary>
    public static void ReadPlace(TableReader table, StationDraft draft)
    {
        double? Agreed(double? known, double? stated, double tolerance) => Math.Abs(known - stated ?? 0) <= tolerance ? known ?? stated
            : throw new InputException(
                table.Place, $"station {draft.Head.Label} is elsewhere on an earlier row", "Give each place its own station or line");
        double? Angle(Column column) => table.Text(column) is { } text && !Numeral.IsMissing(text)
            ? Numeral.Degrees(text) ?? throw table.Fault(column, $"{TableReader.Quote(text)} is not an angle", "Give degrees, or d:m:s")
            : null;

        var (head, (x, y)) = (draft.Head, ReadPosition(table));
        var z = 0 - table.OptionalNumber(Elevation) ?? table.OptionalNumber(Z) ?? 0 - table.OptionalNumber(Height);
        var place = (X: Agreed(head.X, x, 1), Y: Agreed(head.Y, y, 1), Z: Agreed(head.Z, z, 1), Length: head.Length ?? table.Error(Length));
        if (place != (head.X, head.Y, head.Z, head.Length))
        {
            draft.Head = head with { X = place.X, Y = place.Y, Z = place.Z, Length = place.Length };
        }

        if (!draft.Locate(Angle(Latitude), Angle(Longitude)))
        {
            throw table.Fault(Latitude, "the latitude or longitude is out of range", "Give them in degrees, north and east positive");
        }

        Agreed(head.Latitude, draft.Head.Latitude, 1e-5);
        Agreed(head.Longitude, draft.Head.Longitude, 1e-5);
    }

    /// <summary>Starts a table of stations, with columns for latitude and longitude at its end if any station has them.</summary>
    public static void Write<TRow>(
        Stream stream,
        IReadOnlyList<Station> stations,
        string[] columns,
        Func<Station, IEnumerable<TRow>> rows,
        Action<TableWriter, Station, TRow> write)
    {
        var located = stations.Any(station => station.Latitude is not null);
        using var table = new TableWriter(
            stream, ["station", "line", "x", "y", "z", .. columns, .. located ? ["latitude", "longitude"] : Array.Empty<string>()]);
        foreach (var station in stations)
        {
            foreach (var row in rows(station))
            {
                write(table.Text(station.Name).Text(station.Line).Number(station.X).Number(station.Y).Number(station.Z), station, row);
                (located ? table.Number(station.Latitude).Number(station.Longitude) : table).EndRow();
            }
        }
    }
}
