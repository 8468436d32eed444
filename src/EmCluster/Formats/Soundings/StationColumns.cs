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
    public static readonly Column Latitude = new("latitude", Quantity.Text, "lat", "geolat", "lat dd", "lat deg", "gps lat");
    public static readonly Column Longitude = new("longitude", Quantity.Text, "lon", "long", "lng", "geolon", "lon dd", "gps lon");
    public static readonly Column NorthOrSouth = new("lat hemisphere", Quantity.Text, "latitude hemisphere", "lat hem", "lat dir", "ns");
    public static readonly Column EastOrWest = new("lon hemisphere", Quantity.Text, "longitude hemisphere", "lon hem", "lon dir", "ew");
    public static readonly Column Datum = new("datum", Quantity.Text, "geodetic datum");
    public static readonly Column Azimuth = new("azimuth", Quantity.Angle, "azim", "azm", "heading", "rotation");
    public static readonly Column Length = new("length", Quantity.Length, "dipole length", "dipole");
    public static readonly Column Frequency = new("frequency", Quantity.Frequency, "freq", "f", "hz");
    public static readonly Column Period = new("period", Quantity.Time, "per", "t");

    public static readonly Column[] All =
    [
        Name, Line, Source, X, Y, Z, Northing, Easting, Elevation, Height, Latitude, Longitude, NorthOrSouth, EastOrWest, Datum,
        Azimuth, Length, Frequency, Period,
    ];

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

    /// <summary>Sets aside the columns that are in doubt, or that the data can do without and whose unit is not known.</summary>
    public static List<string> Vet(string fileName, TableReader table)
    {
        var warnings = DoubtfulTitles.SetAside(fileName, table);
        foreach (var column in new[] { Elevation, Length }.Where(column => table.Factor(column) is null))
        {
            warnings.Add($"In {fileName} the unit of {TableReader.Quote(table.Title(column))} is not known, so the column was not used.");
            table.Ignore(column);
        }

        return warnings;
    }

    /// <summary>The row's latitude and longitude. A hemisphere may be in the cell, in a column of its own, or in the title.</summary>
    public static GlobePoint? ReadPoint(TableReader table, Action<string> doubt)
    {
        string? Angle(Column column, Column hemisphere)
        {
            if (table.Text(column) is not { } text)
            {
                return null;
            }

            var unit = Column.Key(table.Unit(column)).Replace("degrees", "", StringComparison.Ordinal)
                .Replace("deg", "", StringComparison.Ordinal);
            var letter = table.Text(hemisphere) ?? (unit is "s" or "w" or "south" or "west" ? unit : null);
            return letter is null || Numeral.IsMissing(text) || char.IsLetter(text[^1]) ? text : $"{text} {letter}";
        }

        var point = Geography.Read(Angle(Latitude, NorthOrSouth), Angle(Longitude, EastOrWest), doubt);
        Geography.CheckDatum(point is null ? null : table.Text(Datum), doubt);
        return point;
    }

    /// <summary>Adds what the row says of its station's place, which must agree with the earlier rows.</summary>
    public static void ReadPlace(TableReader table, StationDraft draft, Action<string> doubt)
    {
        double? Agreed(double? known, double? stated, double tolerance) => Math.Abs(known - stated ?? 0) <= tolerance ? known ?? stated
            : throw new InputException(
                table.Place, $"station {draft.Head.Label} is elsewhere on an earlier row", "Give each place its own station or line");

        var (head, (x, y)) = (draft.Head, ReadPosition(table));
        var z = 0 - table.Measured(Elevation, least: 0) ?? table.Measured(Z) ?? 0 - table.Measured(Height, least: 0);
        var place = (X: Agreed(head.X, x, 1), Y: Agreed(head.Y, y, 1), Z: Agreed(head.Z, z, 1), Length: head.Length ?? table.Error(Length));
        if (place != (head.X, head.Y, head.Z, head.Length))
        {
            draft.Head = head with { X = place.X, Y = place.Y, Z = place.Z, Length = place.Length };
        }

        draft.Locate(ReadPoint(table, doubt));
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
