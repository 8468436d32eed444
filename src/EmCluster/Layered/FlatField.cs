using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    /// <summary>The scale of the horizontal E and of H. Users compare the horizontal E, so a large Ez must not hide its error.</summary>
    public FieldSize StrictScale
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Scale(new(Value.E.HorizontalLength, Value.H.Length));
    }

    /// <summary>What the tolerance is a share of: the lengths of E and H, or the terms that cancel where symmetry leaves nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FieldSize Scale(FieldSize lengths) => new(AboveCancellation(lengths.E, Terms.E), AboveCancellation(lengths.H, Terms.H));

    /// <summary>The same for a reading whose field is <paramref name="total"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double AboveCancellation(double size, double terms) =>
        size > 1e-6 * terms ? size : size < 1e-12 * terms ? terms : 1e-6 * terms;
}
