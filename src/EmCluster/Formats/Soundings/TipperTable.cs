using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>The tipper table: a row for each station and frequency.</summary>
internal static class TipperTable
{
    private static readonly ComplexColumns X = new(Quantity.Number, "tx", "tzx", "tipper x");
    private static readonly ComplexColumns Y = new(Quantity.Number, "ty", "tzy", "tipper y");

    public static IEnumerable<Column> Columns => [.. X.All, .. Y.All];

    public static bool Recognises(TableReader table) => X.AreIn(table) || Y.AreIn(table);

    public static Tipper ReadRow(TableReader table, double frequency, double azimuth)
    {
        var (x, y) = (X.Read(table), Y.Read(table));
        return new(frequency, x.Value, y.Value) { XError = x.Error, YError = y.Error, Azimuth = azimuth };
    }

    /// <summary>Writes the table, and closes the stream.</summary>
    public static void Write(Stream stream, IReadOnlyList<Station> stations) => StationColumns.Write(
        stream,
        stations,
        ["azimuth", "frequency", "tx_re", "tx_im", "ty_re", "ty_im", "tx_error", "ty_error"],
        station => station.Tippers,
        (table, _, tipper) => table.Number(tipper.Azimuth).Number(tipper.Frequency)
            .Number(tipper.X?.Real).Number(tipper.X?.Imaginary).Number(tipper.Y?.Real).Number(tipper.Y?.Imaginary)
            .Number(tipper.XError).Number(tipper.YError));
}
