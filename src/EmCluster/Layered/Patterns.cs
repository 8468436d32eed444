using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace EmCluster.Layered;

/// <summary>One element seen from one place.</summary>
/// <param name="Probe">The sum that it adds to.</param>
/// <param name="Dx">From the element to the place, in m.</param>
/// <param name="Dy">The same along y.</param>
/// <param name="Mx">The element's moment along x, or its strength if it has no direction.</param>
/// <param name="My">Its moment along y.</param>
internal readonly record struct Term(int Probe, double Dx, double Dy, double Mx, double My)
{
    public double R { get; } = Math.Sqrt(Dx * Dx + Dy * Dy);

    public double LogR { get; } = Math.Log(Dx * Dx + Dy * Dy) / 2;

    public double Strength { get; } = Math.Sqrt(Mx * Mx + My * My);
}

/// <summary>How an element's four transforms (a0, a1, b0, b1, packed as re, im) and a term's geometry make a field.</summary>
internal interface IPattern
{
    static abstract void Add(Pack transforms, in Term term, ref ProbeSum sum);

    /// <summary>
    /// From a size for each transform, the sizes of E and H per unit strength: constant parts, and parts per metre of offset.
    /// </summary>
    static abstract (double E, double H, double EPerMetre, double HPerMetre) Bound(double a0, double a1, double b0, double b1);
}

/// <summary>The patterns. In each, H is z × (E's formula with a1 and b1 in place of a0 and b0).</summary>
internal static class Patterns
{
    /// <summary>From transforms u for E and w for H, and a horizontal vector, the pack of u·(x, y) and w·(−y, x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pack Spread(Pack doubled, double x, double y) => doubled * Vector512.Create(x, x, y, y, -y, -y, x, x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pack DoubledA(Pack transforms) => Vector512.Shuffle(transforms, Vector512.Create(0, 1, 0, 1, 2, 3, 2, 3));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pack DoubledB(Pack transforms) => Vector512.Shuffle(transforms, Vector512.Create(4, 5, 4, 5, 6, 7, 6, 7));

    /// <summary>E = −m a0, Hz = (m × r)z b0, Ez = m·r b1.</summary>
    public readonly struct Level : IPattern
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Add(Pack transforms, in Term term, ref ProbeSum sum)
        {
            sum.Level -= Spread(DoubledA(transforms), term.Mx, term.My);
            sum.Hz += transforms.GetUpper().GetLower() * (term.Mx * term.Dy - term.My * term.Dx);
            sum.Ez += transforms.GetUpper().GetUpper() * (term.Mx * term.Dx + term.My * term.Dy);
        }

        public static (double, double, double, double) Bound(double a0, double a1, double b0, double b1) => (a0, a1, b1, b0);
    }

    /// <summary>E = −r̂ (r̂·m)(a0 − 2 b0) − m b0.</summary>
    public readonly struct Ends : IPattern
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Add(Pack transforms, in Term term, ref ProbeSum sum)
        {
            var along = term.R > 0 ? (term.Mx * term.Dx + term.My * term.Dy) / (term.R * term.R) : 0;
            var b = DoubledB(transforms);
            sum.Level -= Spread(DoubledA(transforms) - b - b, along * term.Dx, along * term.Dy) + Spread(b, term.Mx, term.My);
        }

        public static (double, double, double, double) Bound(double a0, double a1, double b0, double b1) => (a0 + b0, a1 + b1, 0, 0);
    }

    /// <summary>E = m r b0, Ez = m a0.</summary>
    public readonly struct Radial : IPattern
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Add(Pack transforms, in Term term, ref ProbeSum sum)
        {
            sum.Level += Spread(DoubledB(transforms), term.Mx * term.Dx, term.Mx * term.Dy);
            sum.Ez += transforms.GetLower().GetLower() * term.Mx;
        }

        public static (double, double, double, double) Bound(double a0, double a1, double b0, double b1) => (a0, 0, b0, b1);
    }

    /// <summary>E = m z × r b0, Hz = m a0.</summary>
    public readonly struct Swirl : IPattern
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Add(Pack transforms, in Term term, ref ProbeSum sum)
        {
            sum.Level += Spread(DoubledB(transforms), -term.Mx * term.Dy, term.Mx * term.Dx);
            sum.Hz += transforms.GetLower().GetLower() * term.Mx;
        }

        public static (double, double, double, double) Bound(double a0, double a1, double b0, double b1) => (0, a0, b0, b1);
    }
}
