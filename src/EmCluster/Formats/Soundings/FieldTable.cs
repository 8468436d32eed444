using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Reads the field table: E and H for each source, receiver and frequency.</summary>
internal static class FieldTable
{
    // In the order of FieldComponent.
    private static readonly ComplexColumns[] Components =
    [
        .. "xyz".Select(axis => new ComplexColumns(Quantity.ElectricField, $"e{axis}")),
        .. "xyz".Select(axis => new ComplexColumns(Quantity.MagneticField, $"h{axis}")),
    ];

    public static IEnumerable<Column> Columns => Components.SelectMany(component => component.All);

    public static bool Recognises(TableReader table) => Components.Any(component => component.AreIn(table));

    public static SurveyData Read(string fileName, TableReader table)
    {
        var present = Components.Index().Where(component => component.Item.AreIn(table)).ToList();
        List<MeasuredField> rows = [];
        List<FieldValue> values = [];
        var isTurned = false;
        var isUnplaced = false;
        var warnings = StationColumns.Vet(fileName, table);

        // An elevation alone is that of the ground, whereas a z alone is taken from a flat one.
        double? usualHeight = table.Has(StationColumns.Elevation) && !table.Has(StationColumns.Z) ? 0 : null;
        while (table.Read())
        {
            isTurned |= table.OptionalNumber(StationColumns.Azimuth) % 360 is not (0 or null);
            values.Clear();
            foreach (var (index, columns) in present)
            {
                if (columns.Read(table) is ({ } value, var error))
                {
                    values.Add(new((FieldComponent)index, value, error));
                }
            }

            var (x, y) = StationColumns.ReadPosition(table);
            isUnplaced |= Fillers.IsMarkedPlace(x, y);
            (x, y) = Fillers.IsMarkedPlace(x, y) ? (null, null) : (x, y);
            var (source, receiver) = (table.Text(StationColumns.Source), StationColumns.ReadName(table, fileName));
            rows.Add(new(source, receiver, StationColumns.ReadFrequency(table), [.. values])
            {
                Line = table.Text(StationColumns.Line),
                X = x,
                Y = y,
                Z = table.OptionalNumber(StationColumns.Z) ?? 0 - table.Measured(StationColumns.Elevation, least: 0),
                Height = table.Measured(StationColumns.Height, least: 0) ?? usualHeight,
            });
        }

        if (isTurned)
        {
            warnings.Add($"{fileName} has an azimuth, but a field table's x is north and its y east. Turn the fields into those axes.");
        }

        if (isUnplaced)
        {
            warnings.Add($"In {fileName} some rows have fillers for x and y, which were not taken for a position.");
        }

        return new() { Fields = [.. rows], Warnings = [.. warnings] };
    }
}
