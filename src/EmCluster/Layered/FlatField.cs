using System.Runtime.InteropServices;
using EmCluster.Surveys;

namespace EmCluster.Layered;

/// <summary>A field of the flat earth.</summary>
/// <param name="Value">The field.</param>
/// <param name="Error">The estimate of its numerical error.</param>
/// <param name="Terms">The summed sizes of the terms of which it is made.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct FlatField(Field Value, FieldSize Error, FieldSize Terms)
{
    /// <summary>A result table's digits hold a field to this share of itself, so no secondary field can be wanted more finely.</summary>
    private const double TableResolution = 2e-11;

    /// <summary>
    /// What the tolerance is a share of, for a field that is this one or differs from it by an anomaly: the lengths of E and H,
    /// less <paramref name="freeSpace"/> for a magnetic dipole, or the terms that cancel where symmetry leaves nothing.
    /// </summary>
    public FieldSize Scale(in Field total, in Field? freeSpace, double tolerance)
    {
        var size = FieldSize.Of(total);
        if (freeSpace is { } primary)
        {
            var (secondary, least) = (FieldSize.Of(total - primary), TableResolution / tolerance * size);
            size = new(Math.Max(secondary.E, least.E), Math.Max(secondary.H, least.H));
        }

        return new(AboveCancellation(size.E, Terms.E), AboveCancellation(size.H, Terms.H));
    }

    /// <summary>The same for the total field, with the horizontal E alone: users compare that, and a large Ez must not hide it.</summary>
    public FieldSize StrictScale => new(AboveCancellation(Value.E.HorizontalLength, Terms.E), AboveCancellation(Value.H.Length, Terms.H));

    private static double AboveCancellation(double size, double terms) => size < 1e-12 * terms ? terms : Math.Max(size, 1e-6 * terms);
}
