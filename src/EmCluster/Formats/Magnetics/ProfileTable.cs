using System.Numerics;

namespace EmCluster.Formats;

/// <summary>A complex value whose error may be unknown.</summary>
internal readonly record struct Datum(Complex Value, double? Error);

/// <summary>One station of one profile at one period, as its file gives it.</summary>
internal sealed record ProfileRow(string Profile, double Period, string? Station, double X, Datum? Bx, Datum? Bz);

/// <summary>Reads the table of anomalous fields along profiles. A table with no column for the imaginary parts is real.</summary>
internal static class ProfileTable
{
    private static readonly Column Profile = new("profile", Quantity.Text, "line");
    private static readonly Column X = new("x", Quantity.Length, "distance");
    private static readonly Column[] Bx = PartsOf("bx"), Bz = PartsOf("bz");

    public static Column[] Columns { get; } =
        [Profile, StationColumns.Period, X, .. Bx, .. Bz, StationColumns.Frequency, StationColumns.Name];

    public static bool Recognises(TableReader table) => Bx.Concat(Bz).Any(table.Has);

    public static IEnumerable<ProfileRow> Read(string fileName, TableReader table)
    {
        table.Require(X, table.Has(StationColumns.Frequency) ? StationColumns.Frequency : StationColumns.Period);
        while (table.Read())
        {
            var name = !table.Has(Profile) ? DataFiles.Stem(fileName)
                : table.Text(Profile) ?? throw table.Fault(Profile, "there is no name", "Name the profile on every row");
            var x = table.Number(X) is >= -1e8 and <= 1e8 and var place ? place : throw table.Fault(X, "it is out of range", "Give metres");
            yield return new(name, ReadPeriod(table), table.Text(StationColumns.Name), x, Read(table, Bx), Read(table, Bz));
        }
    }

    /// <summary>The period as it is written, which the inverse of its inverse may not be.</summary>
    public static double ReadPeriod(TableReader table) =>
        1 / StationColumns.ReadFrequency(table) is var period && table.Has(StationColumns.Frequency)
            ? period
            : table.Number(StationColumns.Period);

    private static Column[] PartsOf(string name) =>
    [
        new($"{name}_re", Quantity.FluxDensity, $"{name} real", $"re {name}", name),
        new($"{name}_im", Quantity.FluxDensity, $"{name} imag", $"{name} imaginary", $"im {name}"),
        new($"{name}_error", Quantity.FluxDensity, $"{name} err", $"{name} std", $"{name} sd"),
    ];

    private static Datum? Read(TableReader table, Column[] parts)
    {
        if (ComplexColumns.AreUnknown(table, parts[0], parts[1]))
        {
            return null;
        }

        var value = new Complex(table.Number(parts[0]), table.Has(parts[1]) ? table.Number(parts[1], unitOf: parts[0]) : 0);
        return new(value, table.Error(parts[2], of: value.Magnitude, unitOf: parts[0]));
    }
}
