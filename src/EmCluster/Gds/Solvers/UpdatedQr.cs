using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EmCluster.Gds;

/// <summary>The thin QR factors of a few columns that come and go, for least squares in a hot loop.</summary>
internal sealed class UpdatedQr(int length, int most)
{
    private const double Dependent = 1e-10;

    // Both by columns. R is held without its diagonal, whose reciprocals are kept apart.
    private readonly double[] q = new double[most * Lanes.Padded(length)];
    private readonly double[] r = new double[most * Lanes.Padded(most)];
    private readonly double[] reciprocals = new double[most];
    private readonly double[] shares = Lanes.Vector(most);
    private readonly double[] found = new double[most];
    private readonly int height = Lanes.Padded(length);

    public int Count { get; private set; }

    public void Clear() => Count = 0;

    /// <summary>Appends a column, unless the others all but span it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryAdd(double[] column)
    {
        if (Count == most)
        {
            return false;
        }

        Span<double> rest = Q(Count), above = R(Count);
        column.CopyTo(rest);
        above.Clear();
        var (whole, left) = (Lanes.Length(column), Project(rest, above));

        // Gram–Schmidt loses as many digits as cancel; a second pass restores them.
        left = left < 0.01 * whole ? Project(rest, above) : left;
        if (!(left > Dependent * whole))
        {
            return false;
        }

        Lanes.Scale(rest, reciprocals[Count++] = 1 / left);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RemoveAt(int index)
    {
        var stride = shares.Length;
        Array.Copy(r, (index + 1) * stride, r, index * stride, (--Count - index) * stride);
        for (var k = index; k < Count; k++)
        {
            var (upper, lower) = (r[k * stride + k], 1 / reciprocals[k + 1]);
            (r[k * stride + k], reciprocals[k]) = (0, 1 / Math.Sqrt(upper * upper + lower * lower));
            var (cos, sin) = (upper * reciprocals[k], lower * reciprocals[k]);
            for (var at = (k + 1) * stride + k; at < Count * stride; at += stride)
            {
                (r[at], r[at + 1]) = (cos * r[at] + sin * r[at + 1], cos * r[at + 1] - sin * r[at]);
            }

            Lanes.Rotate(Q(k), Q(k + 1), cos, sin);
        }
    }

    /// <summary>The least-squares coefficients of the columns for some data, and what is left of the data and its length.</summary>
    public double Solve(double[] data, Span<double> coefficients, double[] residual)
    {
        data.CopyTo(residual, 0);
        Array.Clear(shares);
        var left = Project(residual, shares);
        BackSubstitute(coefficients);
        return left;
    }

    /// <summary>The variance of each coefficient, for data of unit variance.</summary>
    public double[] Variances()
    {
        var (variances, column) = (new double[Count], new double[Count]);
        for (var k = 0; k < Count; k++)
        {
            Array.Clear(shares);
            shares[k] = 1;
            BackSubstitute(column);
            for (var i = 0; i <= k; i++)
            {
                variances[i] += column[i] * column[i];
            }
        }

        return variances;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Q(int column) => q.AsSpan(column * height, height);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> R(int column) => r.AsSpan(column * shares.Length, shares.Length);

    /// <summary>Takes Q's columns out of a vector, adds what was taken to some sums, and returns the length of the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Project(Span<double> vector, Span<double> sums)
    {
        var products = found.AsSpan(0, Count);
        for (var k = 0; k < products.Length; k++)
        {
            sums[k] += products[k] = Lanes.Dot(Q(k), vector);
        }

        Span<Vector512<double>> lanes = Lanes.Of(vector), columns = Lanes.Of(q);
        for (var i = 0; i < lanes.Length; i++)
        {
            var part = Vector512<double>.Zero;
            for (var k = 0; k < products.Length; k++)
            {
                part = Vector512.MultiplyAddEstimate(Vector512.Create(products[k]), columns[k * lanes.Length + i], part);
            }

            lanes[i] -= part;
        }

        return Lanes.Length(vector);
    }

    /// <summary>Solves R·x = shares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackSubstitute(Span<double> x)
    {
        for (var k = Count - 1; k >= 0; k--)
        {
            x[k] = shares[k] * reciprocals[k];
            Lanes.AddScaled(shares.AsSpan(0, Lanes.Padded(k)), -x[k], R(k));
        }
    }
}
