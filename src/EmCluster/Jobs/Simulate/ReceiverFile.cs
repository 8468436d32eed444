using EmCluster.Formats;
using EmCluster.Jobs.Readers;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>Reads a table of receivers.</summary>
internal static class ReceiverFile
{
    private static readonly Column Name = new("name", Quantity.Text, "receiver", "station", "site", "id");
    private static readonly Column Line = new("line", Quantity.Text, "profile");
    private static readonly Column X = new("x", Quantity.Length, "northing", "north");
    private static readonly Column Y = new("y", Quantity.Length, "easting", "east");
    private static readonly Column Z = new("z", Quantity.Length);
    private static readonly Column Azimuth = new("azimuth", Quantity.Angle);
    private static readonly Column Length = new("length", Quantity.Length);

    /// <summary>
    /// The rows; <paramref name="usual"/> fills in what they leave out. Stations numbered anew on each line get its name too.
    /// </summary>
    public static List<Receiver> Read(InputFile file, Sensor usual)
    {
        var table = TableReader.Open(file, [Name, X, Y, Z, Azimuth, Length, Line]).Require(X, Y);
        var (receivers, names) = (new List<Receiver>(), new HashSet<(string? Line, string Name)>());
        while (table.Read())
        {
            if (receivers.Count == SurveyLimits.Receivers)
            {
                throw new InputException(table.Place, "there are too many receivers", $"The limit is {SurveyLimits.Receivers:n0}");
            }

            var receiver = ReadRow(table, usual, receivers.Count);
            receivers.Add(names.Add((receiver.Line, receiver.Name)) ? receiver
                : throw table.Fault(Name, $"the name {TableReader.Quote(receiver.Name)} is used twice", "Give each receiver its own name"));
        }

        return !table.Has(Line) || receivers.DistinctBy(receiver => receiver.Name).Count() == receivers.Count ? receivers
            : receivers.ConvertAll(
                receiver => Sensor.Of(receiver).At($"{receiver.Line}-{receiver.Name}", receiver.Location.X, receiver.Location.Y));
    }

    private static Receiver ReadRow(TableReader row, Sensor usual, int index)
    {
        var name = !row.Has(Name) ? $"{usual.Line ?? "r"}-{index + 1}"
            : row.Text(Name) is { } text && !string.IsNullOrWhiteSpace(text) ? text
            : throw row.Fault(Name, "there is no name", "Fill in the cell, or remove the row");
        var sensor = new Sensor(
            row.Text(Line) ?? usual.Line,
            Bounds.Height.Optional(row, Z) ?? usual.Z,
            Bounds.Azimuth.Optional(row, Azimuth) ?? usual.Azimuth,
            Bounds.WireLength.Optional(row, Length) ?? usual.Length);
        return sensor.At(name, Bounds.Coordinate.Required(row, X), Bounds.Coordinate.Required(row, Y));
    }
}
