using System.Runtime.CompilerServices;

namespace EmCluster.Numerics;

/// <summary>
/// A symmetric matrix, of which the lower band is kept by rows, and which can be replaced by its Cholesky factor L. A bandwidth of
/// one less than the size makes it dense. An inversion solves hundreds of these for each station, so all is done in place.
/// </summary>
internal sealed class BandMatrix(int size, int bandwidth)
{
    // A pivot that rounding has all but cancelled is kept at this share of its diagonal.
    private const double LeastPivot = 1e-14;

    private readonly double[] entries = new double[size * (bandwidth + 1)];

    public int Size => size;

    /// <summary>Of the matrix, once it has been factored.</summary>
    public double LogDeterminant => -2 * Enumerable.Range(0, size).Sum(i => Math.Log(this[i, i]));

    /// <summary>An entry on the diagonal, or within the band under it.</summary>
    public ref double this[int row, int column] => ref entries[(row + 1) * bandwidth + column];

    public static BandMatrix Dense(int size) => new(size, Math.Max(0, size - 1));

    /// <summary>Takes the entries of a matrix of the same shape.</summary>
    public void CopyFrom(BandMatrix other) => other.entries.CopyTo(entries, 0);

    /// <summary>Adds a multiple of a matrix of the same shape.</summary>
    public void Add(double factor, BandMatrix other) => Vectors.AddScaled(factor, other.entries, entries);

    /// <summary>vᵀ M v.</summary>
    public double QuadraticForm(ReadOnlySpan<double> v)
    {
        var sum = 0.0;
        for (var i = 0; i < size; i++)
        {
            var first = FirstIn(i);
            sum += v[i] * (2 * Vectors.Dot(Row(i, first, i), v[first..]) + this[i, i] * v[i]);
        }

        return sum;
    }

    /// <summary>Changes the equations M x = <paramref name="side"/> so that one unknown comes out as a given value.</summary>
    public void Hold(int unknown, double value, Span<double> side)
    {
        for (var other = FirstIn(unknown); other <= Math.Min(size - 1, unknown + bandwidth); other++)
        {
            ref var entry = ref this[Math.Max(unknown, other), Math.Min(unknown, other)];
            side[other] -= entry * value;
            entry = 0;
        }

        this[unknown, unknown] = 1;
        side[unknown] = value;
    }

    /// <summary>Replaces the matrix with L, whose diagonal is kept inverted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor()
    {
        // By columns, since the entries of one do not wait for each other.
        for (var j = 0; j < size; j++)
        {
            var known = Row(j, FirstIn(j), j);
            var inverse = 1 / Math.Sqrt(Math.Max(this[j, j] - Vectors.Dot(known, known), LeastPivot * this[j, j]));
            this[j, j] = inverse;
            for (var i = j + 1; i <= Math.Min(size - 1, j + bandwidth); i++)
            {
                var row = Row(i, FirstIn(i), j);
                ref var entry = ref this[i, j];
                entry = (entry - Vectors.Dot(row, known[^row.Length..])) * inverse;
            }
        }
    }

    /// <summary>Replaces x with M⁻¹x.</summary>
    public void Solve(Span<double> x)
    {
        SolveLower(x);
        SolveUpper(x);
    }

    /// <summary>Replaces x with L⁻¹x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveLower(Span<double> x)
    {
        for (var i = 0; i < size; i++)
        {
            var first = FirstIn(i);
            x[i] = (x[i] - Vectors.Dot(Row(i, first, i), x[first..])) * this[i, i];
        }
    }

    /// <summary>Replaces x with L⁻ᵀx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveUpper(Span<double> x)
    {
        for (var i = size - 1; i >= 0; i--)
        {
            var first = FirstIn(i);
            x[i] *= this[i, i];
            Vectors.AddScaled(-x[i], Row(i, first, i), x[first..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstIn(int row) => Math.Max(0, row - bandwidth);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Row(int row, int from, int to) => entries.AsSpan((row + 1) * bandwidth + from, to - from);
}
