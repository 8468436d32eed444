using System.Numerics;

namespace EmCluster.Formats;

/// <summary>The columns of a complex value: name_re, name_im and name_error.</summary>
internal sealed class ComplexColumns(Quantity quantity, params string[] names)
{
    private readonly Column real = Named(quantity, names, "re", "real", "r");
    private readonly Column imaginary = Named(quantity, names, "im", "imag", "imaginary", "i");
    private readonly Column error = Named(quantity, names, "error", "err", "std", "sd");

    public Column Real => real;

    public IEnumerable<Column> All => [real, imaginary, error];

    /// <summary>Whether a row has neither part of a value, or a filler for one of them or the same mark for both.</summary>
    public static bool AreUnknown(TableReader table, Column real, Column imaginary)
    {
        var (first, second) = (table.OptionalNumber(real), table.OptionalNumber(imaginary));
        var most = first == second ? 0 : double.MaxValue;
        return (first ?? second) is null
            || table.Measured(real, -most, most) != first || table.Measured(imaginary, -most, most) != second;
    }

    public bool AreIn(TableReader table) => table.Has(real) || table.Has(imaginary);

    public (Complex? Value, double? Error) Read(TableReader table)
    {
        if (AreUnknown(table, real, imaginary))
        {
            return default;
        }

        var value = new Complex(table.Number(real), table.Number(imaginary, unitOf: real));
        return (value, table.Error(error, of: value.Magnitude, unitOf: real));
    }

    private static Column Named(Quantity quantity, string[] names, params string[] parts) =>
        new(
            $"{names[0]}_{parts[0]}",
            quantity,
            [.. names.SelectMany(name => parts.SelectMany(part => new[] { name + part, part + name })).Where(title => title.Length > 1)]);
}
