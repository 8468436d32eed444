using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmCluster.Earth;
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

    /// <summary>The scales of four sizes, each beside the summed sizes of its terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> AboveCancellation(Vector256<double> sizes, Vector256<double> terms) =>
        Vector256.ConditionalSelect(Vector256.LessThan(sizes, 1e-12 * terms), terms, Vector256.MaxNative(sizes, 1e-6 * terms));

    /// <summary>What the tolerance is a share of: the lengths of E and H, or the terms that cancel where symmetry leaves nothing.</summary>
    public FieldSize Scale(FieldSize lengths)
    {
        var scales = AboveCancellation(Vector256.Create(lengths.E, lengths.H, 0, 0), Vector256.Create(Terms.E, Terms.H, 0, 0));
        return new(scales[0], scales[1]);
    }

    /// <summary>The same for a reading whose field is <paramref name="total"/>.</summary>
    public FieldSize Scale(in Field total, in Reading reading, double frequency, EarthModel earth, double tolerance) =>
        reading.Source is MagneticDipole dipole
            ? SecondaryScale(total, FreeSpace.Read(dipole, reading.Receiver, frequency, earth), tolerance)
            : Scale(FieldSize.Of(total));

    /// <summary>A coil survey reads the total less the free-space field.</summary>
    private FieldSize SecondaryScale(in Field total, in Field freeSpace, double tolerance)
    {
        var (secondary, least) = (FieldSize.Of(total - freeSpace), TableResolution / tolerance * FieldSize.Of(total));
        return Scale(new(Math.Max(secondary.E, least.E), Math.Max(secondary.H, least.H)));
    }
}
