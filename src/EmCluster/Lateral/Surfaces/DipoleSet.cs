using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;
using Real = System.Runtime.Intrinsics.Vector512<double>;

namespace EmCluster.Lateral.Surfaces;

/// <summary>Places at one depth, each with the complex moments of six dipoles, stored eight places to a group.</summary>
internal sealed class DipoleSet
{
    private const int Lanes = ComplexVector.Lanes;

    // x and y, then the parts of a sextet in its own order.
    private const int Rows = 14;

    private Real[] rows = new Real[8 * Rows];

    public int Count { get; private set; }

    public int Groups => (Count + Lanes - 1) / Lanes;

    public void Clear() => Count = 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double x, double y, in Sextet moments)
    {
        var (first, lane) = (Count / Lanes * Rows, Count++ % Lanes);
        if (lane == 0)
        {
            Array.Resize(ref rows, first == rows.Length ? 2 * first : rows.Length);

            // Lanes that stay empty must still be at a place that the tables cover.
            (rows[first], rows[first + 1]) = (Vector512.Create(x), Vector512.Create(y));
        }

        var group = MemoryMarshal.Cast<Real, double>(rows.AsSpan(first, Rows))[lane..];
        (group[0], group[Lanes]) = (x, y);
        var parts = MemoryMarshal.Cast<Sextet, double>(new ReadOnlySpan<Sextet>(in moments));
        for (var part = 0; part < Rows - 2; part++)
        {
            group[(2 + part) * Lanes] = parts[part];
        }
    }

    /// <summary>From a group's places to a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Real Dx, Real Dy) Offsets(int group, double x, double y) =>
        (Vector512.Create(x) - rows[group * Rows], Vector512.Create(y) - rows[group * Rows + 1]);

    /// <summary>A group's electric or magnetic moments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (ComplexVector X, ComplexVector Y, ComplexVector Z) Moments(int group, bool magnetic)
    {
        var (level, upright) = (group * Rows + (magnetic ? 6 : 2), group * Rows + (magnetic ? 12 : 10));
        return (new(rows[level], rows[level + 1]), new(rows[level + 2], rows[level + 3]), new(rows[upright], rows[upright + 1]));
    }
}
