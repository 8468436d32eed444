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
        while (table.Read())
        {
            values.Clear();
            foreach (var (index, columns) in present)
            {
                if (columns.Read(table) is ({ } value, var error))
                {
                    values.Add(new((FieldComponent)index, value, error));
                }
            }

            var (x, y) = StationColumns.ReadPosition(table);
            var (source, receiver) = (table.Text(StationColumns.Source), StationColumns.ReadName(table, fileName));
            rows.Add(new(source, receiver, StationColumns.ReadFrequency(table), [.. values])
            {
                Line = table.Text(StationColumns.Line),
                X = x,
                Y = y,
                Z = table.OptionalNumber(StationColumns.Z) ?? 0 - table.OptionalNumber(StationColumns.Elevation),
                Height = table.OptionalNumber(StationColumns.Height),
            });
        }

        return new() { Fields = [.. rows] };
    }
}
