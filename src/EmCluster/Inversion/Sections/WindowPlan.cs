using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmCluster.Lateral.Elements.Sensitivity;

namespace EmCluster.Inversion.Sections;

/// <summary>
/// The work of predicting a window's data and their derivatives on one mesh, in blocks of wavenumbers whose shares can be computed
/// anywhere. A share holds each field that the data need, and then its derivatives in single floats.
/// </summary>
internal sealed class WindowPlan
{
    // Elements of degree 2. The converged check takes off what they get wrong.
    private const int Digits = 2;

    // Brings the derivatives of fields from 1e-30 to 1e15 into the range of single floats.
    private const double Magnification = 1e20;

    // A derivative this much smaller than its field is dropped, lest products with it become subnormal and a hundred times slower.
    private const double Negligible = 1e-12;

    private readonly Window window;
    private readonly double[] frequencies;
    private readonly CellResponse solver;

    /// <param name="window">The data and their cells.</param>
    /// <param name="meshed">The section for whose skin depths the mesh is made.</param>
    public WindowPlan(Window window, double[] meshed)
    {
        var group = window.Group;
        this.window = window;
        Meshed = meshed;
        frequencies = [.. group.Data.Select(datum => datum.Observation.Frequency).Distinct().OrderDescending()];
        var components = group.Data.SelectMany(datum => datum.Components);
        solver = new(window.Grid.Earth(window.Merge(meshed)), group.Readings, frequencies, Digits, components);
    }

    public double[] Meshed { get; }

    public int Blocks => solver.Blocks;

    private int Fields => frequencies.Length * solver.Rows;

    private int Cells => window.Grid.Count;

    /// <summary>That of a plan's only block is its piece already.</summary>
    public byte[] Share(int block, double[] model, CancellationToken cancel)
    {
        var share = Narrowed(solver.Share(block, Array.ConvertAll(window.Merge(model), Math.Exp), differentiate: true, cancel));
        return Blocks == 1 ? Respond(share) : share;
    }

    /// <summary>The bytes of a <see cref="WindowResponse"/>.</summary>
    public byte[] Combine(IReadOnlyList<byte[]> shares)
    {
        if (Blocks == 1)
        {
            return shares[0];
        }

        var sum = new byte[shares[0].Length];
        foreach (var share in shares)
        {
            Add(MemoryMarshal.Cast<Complex, double>(ValuesIn(share)), MemoryMarshal.Cast<Complex, double>(ValuesIn(sum)));
            Add(SlopesIn(share), SlopesIn(sum));
        }

        return Respond(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add<T>(ReadOnlySpan<T> terms, Span<T> sum)
        where T : INumber<T>
    {
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] += terms[i];
        }
    }

    /// <summary>Adds to a datum's two rows what one field brings them, if its real and imaginary parts change them by these.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRows(ReadOnlySpan<float> slopes, Complex byReal, Complex byImaginary, Span<float> first, Span<float> second)
    {
        for (var cell = 0; cell < first.Length; cell++)
        {
            double real = slopes[2 * cell], imaginary = slopes[2 * cell + 1];
            first[cell] += (float)(byReal.Real * real + byImaginary.Real * imaginary);
            second[cell] += (float)(byReal.Imaginary * real + byImaginary.Imaginary * imaginary);
        }
    }

    private Span<Complex> ValuesIn(byte[] share) => MemoryMarshal.Cast<byte, Complex>(share.AsSpan())[..Fields];

    private Span<float> SlopesIn(byte[] share) => MemoryMarshal.Cast<byte, float>(share.AsSpan(Fields * Unsafe.SizeOf<Complex>()));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private byte[] Narrowed(Complex[] wide)
    {
        var share = GC.AllocateUninitializedArray<byte>(Fields * (Unsafe.SizeOf<Complex>() + 2 * sizeof(float) * Cells));
        for (var field = 0; field < Fields; field++)
        {
            var from = MemoryMarshal.Cast<Complex, double>(wide.AsSpan(field * (1 + Cells) + 1, Cells));
            var to = SlopesIn(share).Slice(2 * field * Cells, from.Length);
            var value = wide[field * (1 + Cells)];
            var least = Negligible * value.Magnitude;
            ValuesIn(share)[field] = value;
            for (var i = 0; i < from.Length; i++)
            {
                to[i] = Math.Abs(from[i]) > least ? (float)(Magnification * from[i]) : 0;
            }
        }

        return share;
    }

    private byte[] Respond(byte[] sum)
    {
        var response = new WindowResponse(window);
        foreach (var (i, datum) in window.Group.Data.Index())
        {
            var first = Array.IndexOf(frequencies, datum.Observation.Frequency) * solver.Rows;
            (response.Predicted[i], var pickups) = datum.Read(component => ValuesIn(sum)[first + solver.RowOf(component)]);
            foreach (var (component, weight) in pickups.Where(pickup => pickup.Weight != 0 && Complex.IsFinite(pickup.Weight)))
            {
                Complex Change(Complex unit) => datum.Observation.Weighted(datum.Change(unit * weight / Magnification));
                var slopes = SlopesIn(sum)[(2 * (first + solver.RowOf(component)) * Cells)..];
                AddRows(slopes, Change(1), Change(Complex.ImaginaryOne), response.Row(2 * i), response.Row(2 * i + 1));
            }
        }

        return response.Bytes;
    }
}
