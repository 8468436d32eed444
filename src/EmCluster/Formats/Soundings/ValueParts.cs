using System.Numerics;

namespace EmCluster.Formats;

/// <summary>What a row of a modelling program's data gives of a complex value.</summary>
internal enum ValuePart
{
    Real,
    Imaginary,
    Size,
    Log10Size,
    Phase,
}

/// <summary>
/// A value that its file gives in parts, a row to each. The size is an amplitude or an apparent resistivity, and the phase is in degrees.
/// </summary>
internal sealed class ValueParts
{
    private readonly (double Value, double? Error)?[] parts = new (double, double?)?[Enum.GetValues<ValuePart>().Length];

    public (double Value, double? Error)? Size => this[ValuePart.Size] is { Value: > 0 and < StationDraft.Huge } size ? size
        : this[ValuePart.Log10Size] is ( > -30 and < 30 and var log, var error)
            ? (Math.Pow(10, log), Math.Pow(10, log) * Math.Log(10) * error)
            : null;

    public (double Value, double? Error)? Phase => this[ValuePart.Phase];

    /// <summary>The value, if its real and imaginary parts are given, with the larger of their errors.</summary>
    public (Complex Value, double? Error)? Cartesian =>
        (this[ValuePart.Real], this[ValuePart.Imaginary]) is ({ } real, { } imaginary)
            ? (new(real.Value, imaginary.Value), new[] { real.Error, imaginary.Error }.Max())
            : null;

    /// <summary>Whether only one of the real and the imaginary part is given, which says nothing of size or phase.</summary>
    public bool IsHalf => this[ValuePart.Real] is null != this[ValuePart.Imaginary] is null;

    private (double Value, double? Error)? this[ValuePart part] => parts[(int)part];

    /// <summary>Joins the parts of each value. A part that is given twice starts a second value.</summary>
    public static IEnumerable<(TKey Key, ValueParts Parts)> Join<TKey>(
        IEnumerable<(TKey Key, ValuePart Part, double Value, double? Error)> rows)
    {
        foreach (var alike in rows.GroupBy(row => row.Key))
        {
            List<ValueParts> values = [];
            foreach (var (repeat, row) in alike.GroupBy(row => row.Part).SelectMany(repeats => repeats.Index()))
            {
                if (repeat == values.Count)
                {
                    values.Add(new());
                }

                values[repeat].parts[(int)row.Part] = (row.Value, row.Error > 0 ? row.Error : null);
            }

            foreach (var value in values)
            {
                yield return (alike.Key, value);
            }
        }
    }
}
