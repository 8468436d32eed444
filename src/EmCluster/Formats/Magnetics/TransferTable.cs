using EmCluster.Gds;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>One element of one station's induction tensor, with what a later step needs to know of its normal field.</summary>
internal sealed record TransferRow(
    Station Station, double Period, int Output, int Input, Datum Datum, NormalField Normal, (double X, double Y)? Reference);

/// <summary>Reads and writes transfer.csv.</summary>
internal static class TransferTable
{
    private static readonly string[] Axes = ["x", "y", "z"], Normals = ["none", "reference", "array"];
    private static readonly Column Output = new("output", Quantity.Text), Input = new("input", Quantity.Text);
    private static readonly Column Real = new("re", Quantity.Number, "real"), Imaginary = new("im", Quantity.Number, "imag", "imaginary");
    private static readonly Column Error = new("error", Quantity.Number), Normal = new("normal", Quantity.Text);
    private static readonly Column ReferenceX = new("reference_x", Quantity.Length), ReferenceY = new("reference_y", Quantity.Length);

    public static Column[] Columns { get; } =
        [Output, Input, Real, Imaginary, Error, Normal, ReferenceX, ReferenceY, .. StationColumns.All];

    public static bool Recognises(TableReader table) => table.Has(Output) && table.Has(Input);

    public static string Word(NormalField normal) => Normals[(int)normal];

    public static TableWriter Create(Stream stream) => new(
        stream,
        "station,period,output,input,re,im,error,coherence,windows,x,y,latitude,longitude,normal,reference_x,reference_y".Split(','));

    public static void Write(TableWriter table, Station station, TransferFunction function, NormalField normal, Station? reference)
    {
        foreach (var element in function.Elements)
        {
            table.Text(station.Name).Number(function.Period).Text(Axes[element.Output]).Text(Axes[element.Input])
                .Parts(element.Value).Number(element.Error).Number(element.Coherence).Number(function.Windows)
                .Number(station.X).Number(station.Y).Number(station.Latitude).Number(station.Longitude)
                .Text(Word(normal)).Number(reference?.X).Number(reference?.Y).EndRow();
        }
    }

    public static IEnumerable<TransferRow> Read(string fileName, TableReader table, Action<string> warn)
    {
        table.Require(StationColumns.Period, Real, Imaginary);
        StationColumns.Vet(fileName, table).ForEach(warn);
        while (table.Read())
        {
            var (x, y) = StationColumns.ReadPosition(table);
            (x, y) = Fillers.IsMarkedPlace(x, y) ? (null, null) : (x, y);
            var latitude = Numeral.Degrees(table.Text(StationColumns.Latitude) ?? "") is >= -90 and <= 90 and var north
                ? north
                : (double?)null;
            var station = new Station(StationColumns.ReadName(table, fileName)) { X = x, Y = y, Latitude = latitude };
            var normal = table.Has(Normal) ? (NormalField)Choice(table, Normal, Normals) : NormalField.None;
            var (output, input) = (Choice(table, Output, Axes), Choice(table, Input, Axes));
            if (normal == NormalField.None && output < 2)
            {
                throw table.Fault(
                    Output, "a horizontal output needs a normal field", "Say in a column normal whether it is reference or array");
            }

            var datum = new Datum(new(table.Number(Real), table.Number(Imaginary)), table.Error(Error));
            var reference = normal == NormalField.Reference
                ? (table.Number(ReferenceX), table.Number(ReferenceY))
                : ((double, double)?)null;
            yield return new(station, ProfileTable.ReadPeriod(table), output, input, datum, normal, reference);
        }
    }

    private static int Choice(TableReader table, Column column, string[] words) =>
        Array.FindIndex(words, word => word.Equals(table.Text(column), StringComparison.OrdinalIgnoreCase)) is >= 0 and var index ? index
        : throw table.Fault(column, $"{TableReader.Quote(table.Text(column))} is unknown", $"Write one of {string.Join(", ", words)}");
}
