using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace EmCluster.Layered;

/// <summary>The sum of the terms at one place, real and imaginary parts side by side.</summary>
internal struct ProbeSum
{
    /// <summary>Ex, Ey, Hx, Hy.</summary>
    public Pack Level;

    public Vector128<double> Ez;
    public Vector128<double> Hz;

    /// <summary>The errors of E and of H, then the summed sizes of their terms.</summary>
    public Vector256<double> Bounds;

    /// <summary>
    /// Makes a reading's field: Ex and Ey from the sum along its wire, and the rest from that at its centre. Returns its error
    /// relative to the whole field, and strictly: users compare the horizontal E, so a large Ez must not hide its error.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Strict, double Whole) Merge(in ProbeSum centre, in ProbeSum wire, out FlatField field)
    {
        var (e, h) = (wire.Level.GetLower(), centre.Level.GetUpper());
        var bounds = Vector256.ConditionalSelect(Vector256.Create(-1L, 0, -1, 0).AsDouble(), wire.Bounds, centre.Bounds);

        // Two whole vectors are stored, since a wide load that follows narrow stores has to wait for them all.
        Unsafe.SkipInit(out field);
        ref var packs = ref Unsafe.As<FlatField, Pack>(ref field);
        packs = Vector512.Create(e, Vector256.Create(centre.Ez, h.GetLower()));
        Unsafe.Add(ref packs, 1) = Vector512.Create(Vector256.Create(h.GetUpper(), centre.Hz), bounds);

        // The lanes are horizontal E, H, whole E, and H again.
        var (level, magnetic) = (Vector256.Sum(e * e), Vector256.Sum(h * h) + Vector128.Sum(centre.Hz * centre.Hz));
        var sizes = Vector256.Sqrt(Vector256.Create(level, magnetic, level + Vector128.Sum(centre.Ez * centre.Ez), magnetic));
        var errors = Vector256.Create(bounds.GetLower());
        var shares = errors / FlatField.AboveCancellation(sizes, Vector256.Create(bounds.GetUpper()));

        // As in FieldSize.RelativeTo, no error is none at any scale, and whatever is not a number is infinitely wrong.
        shares = Vector256.AndNot(shares, Vector256.IsZero(errors));
        shares = Vector256.ConditionalSelect(Vector256.IsNaN(shares + sizes), Vector256.Create(double.PositiveInfinity), shares);
        shares = Vector256.MaxNative(shares, Vector256.Shuffle(shares, Vector256.Create(1, 0, 3, 2)));
        return (shares[0], shares[2]);
    }
}
