namespace EmCluster.Formats;

/// <summary>
/// Sets aside the columns of a table of data whose titles could mean something else: E may be a field, N a count, Z an impedance,
/// F a flag and Hz the vertical field.
/// </summary>
internal static class DoubtfulTitles
{
    /// <summary>Numbers from this size up are a map's coordinates, and no count of stacks.</summary>
    private const double LeastCoordinate = 10_000;

    /// <summary>Makes the table pass over those that the data do not bear out, and returns a warning of each.</summary>
    public static List<string> SetAside(string fileName, TableReader table)
    {
        List<string> warnings = [];
        bool IsBare(Column column) => table.Title(column) is { } title && Column.Key(title).Length == 1 && table.Unit(column) == "";
        bool? IsSteady(Column column) => table.IsSteady(column, StationColumns.Name, StationColumns.Line, StationColumns.Source);
        void Ignore(Column column, string meaning)
        {
            warnings.Add($"In {fileName} the column {TableReader.Quote(table.Title(column))} was not taken for the {meaning}, "
                + $"since it may be something else. If it is that, head it {meaning}.");
            table.Ignore(column);
        }

        Column[] pair = [StationColumns.Northing, StationColumns.Easting];
        var letters = Array.FindAll(pair, IsBare);
        if (!pair.All(table.Has) || !letters.All(column => IsSteady(column) ?? Math.Abs(table.First(column) ?? 0) >= LeastCoordinate))
        {
            Array.ForEach(letters, column => Ignore(column, column.Name));
        }

        Column[] places = [StationColumns.X, StationColumns.Y, StationColumns.Northing, StationColumns.Latitude];
        if (IsBare(StationColumns.Z) && !places.Any(table.Has) && IsSteady(StationColumns.Z) == false)
        {
            Ignore(StationColumns.Z, "elevation");
        }

        if (Column.Key(table.Title(StationColumns.Frequency)) is "f" or "hz" && table.Has(StationColumns.Period)
            && Math.Abs(table.First(StationColumns.Frequency) * table.First(StationColumns.Period) - 1 ?? 1) > 0.05
            && !IsBare(StationColumns.Period))
        {
            Ignore(StationColumns.Frequency, "frequency");
        }

        return warnings;
    }
}
