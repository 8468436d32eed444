using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmCluster.Inversion.Engine;

namespace EmCluster.Inversion.Sections;

/// <summary>
/// What a model gives for a window's data on the inversion's own mesh: each datum's prediction, and then two rows for each of its
/// derivatives over its errors, by the merged cells. Steps need few digits, so the rows are single floats. The bytes are the piece.
/// </summary>
internal sealed class WindowResponse(Window window, byte[] bytes)
{
    // About what the processor's second cache holds.
    private const int BytesInPart = 400_000;

    public WindowResponse(Window window)
        : this(window, new byte[window.Group.Data.Length * (Unsafe.SizeOf<Complex>() + 2 * sizeof(float) * window.Grid.Count)])
    {
    }

    public byte[] Bytes => bytes;

    public Span<Complex> Predicted => MemoryMarshal.Cast<byte, Complex>(bytes.AsSpan())[..window.Group.Data.Length];

    private int Cells => window.Grid.Count;

    /// <summary>Datum i has the rows 2i and 2i + 1.</summary>
    public Span<float> Row(int row) =>
        MemoryMarshal.Cast<byte, float>(bytes.AsSpan(Predicted.Length * Unsafe.SizeOf<Complex>())).Slice(row * Cells, Cells);

    /// <summary>The Jacobian by the section's own cells, in parts.</summary>
    public IEnumerable<(Range Rows, IJacobian Jacobian)> Parts() =>
        from rows in Enumerable.Range(0, 2 * window.Group.Data.Length).Chunk(Math.Max(32, BytesInPart / (sizeof(float) * Cells)))
        select (rows[0]..(rows[^1] + 1), (IJacobian)new Part(this, window, rows[0]));

    /// <summary>Adds, for each of the section's cells, its squared derivatives in the rows that count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSquares(Func<int, bool> counts, Span<double> sum)
    {
        var squares = new double[Cells];
        for (var row = 0; row < 2 * Predicted.Length; row++)
        {
            var slopes = counts(row) ? Row(row) : [];
            for (var cell = 0; cell < slopes.Length; cell++)
            {
                squares[cell] += (double)slopes[cell] * slopes[cell];
            }
        }

        window.Spread(squares, sum, power: 2);
    }

    private sealed class Part(WindowResponse response, Window window, int first) : IJacobian
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Multiply(ReadOnlySpan<double> step, Span<double> change)
        {
            var merged = window.Merge(step);
            var single = new float[merged.Length];
            for (var cell = 0; cell < single.Length; cell++)
            {
                single[cell] = (float)merged[cell];
            }

            for (var row = 0; row < change.Length; row++)
            {
                change[row] = Dot(response.Row(first + row), single);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void AddTransposed(ReadOnlySpan<double> values, Span<double> sum)
        {
            var single = new float[window.Grid.Count];
            for (var row = 0; row < values.Length; row++)
            {
                AddScaled((float)values[row], response.Row(first + row), single);
            }

            var merged = new double[single.Length];
            for (var cell = 0; cell < single.Length; cell++)
            {
                merged[cell] = single[cell];
            }

            window.Spread(merged, sum);
        }

        /// <summary>Two sums, since each product must wait for the one before it in its own.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static float Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
        {
            var first = MemoryMarshal.Cast<float, Vector<float>>(a);
            var second = MemoryMarshal.Cast<float, Vector<float>>(b);
            Vector<float> even = default, odd = default;
            var i = 0;
            for (; i + 1 < first.Length; i += 2)
            {
                even = Vector.MultiplyAddEstimate(first[i], second[i], even);
                odd = Vector.MultiplyAddEstimate(first[i + 1], second[i + 1], odd);
            }

            var sum = Vector.Sum(even + odd);
            for (i *= Vector<float>.Count; i < a.Length; i++)
            {
                sum += a[i] * b[i];
            }

            return sum;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void AddScaled(float factor, ReadOnlySpan<float> a, Span<float> sum)
        {
            var terms = MemoryMarshal.Cast<float, Vector<float>>(a);
            var totals = MemoryMarshal.Cast<float, Vector<float>>(sum);
            var factors = new Vector<float>(factor);
            for (var i = 0; i < terms.Length; i++)
            {
                totals[i] = Vector.MultiplyAddEstimate(factors, terms[i], totals[i]);
            }

            for (var i = terms.Length * Vector<float>.Count; i < a.Length; i++)
            {
                sum[i] += factor * a[i];
            }
        }
    }
}
