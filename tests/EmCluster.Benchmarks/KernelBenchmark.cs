using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;

namespace EmCluster.Benchmarks;

/// <summary>The flat earth's two inner loops beside what limits each.</summary>
internal sealed class KernelBenchmark : Benchmark
{
    public override string Name => "kernels";

    public override IEnumerable<Figure> Run() => [LayerRecursion(), ReceiverInterpolation()];

    /// <summary>A layer needs a complex root and a complex exponential whatever else is done, so those two are its limit.</summary>
    private static Figure LayerRecursion()
    {
        const int Layers = 100;
        var earth = new EarthModel([.. Enumerable.Range(1, Layers).Select(i => new Layer(10 * i, 5)), new(100)]);
        var (line, square) =
            (new TransmissionLine(new(earth, 100), 0, 0), new ComplexVector(Vector512.CreateSequence(1e-6, 1e-5), default));
        var step = WarmCpuSeconds(() => line.Respond(square, out _, out _)) / Layers;
        var limit = WarmCpuSeconds(() => RootsAndExponentials(square, Layers)) / Layers;
        return new(
            "layer recursion, both modes",
            $"{step / ComplexVector.Lanes * 1e9:f1} ns a layer and wavenumber, "
                + $"{limit / step * 100:f0} % of the rate of its root and exponential alone");
    }

    private static Figure ReceiverInterpolation()
    {
        const int Receivers = 4096, TermsEach = 4;
        var terms = Enumerable.Range(0, Receivers * TermsEach)
            .Select(i => new Term(i / TermsEach, 3000 + 0.3 * i, 400 * (i % TermsEach), 1, 0)).ToArray();
        using var sums = Rented<ProbeSum>.Cleared(Receivers);
        using var line = new LineSamples(new(new(new Layer(100)), 10));
        using var table = RadialTable.Of(line, new(Element.LevelWire, 0, 0), 3000, 9000, new(1e-5), default);
        var seconds = WarmCpuSeconds(() => table.Add(terms, sums.Span));

        // The same loads with no arithmetic: the term, its nine rows of the table, and its sum.
        using var vectors = Rented<Vector512<double>>.Cleared(terms.Length + 2 * Receivers);
        var limit = WarmCpuSeconds(() => Load(vectors.Span, terms.Length));
        return new(
            "receiver interpolation",
            $"{seconds / terms.Length * 1e9:f1} ns a term, {limit / seconds * 100:f0} % of the rate of its loads alone");
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static ComplexVector RootsAndExponentials(ComplexVector square, int count)
    {
        var sum = default(ComplexVector);
        for (var i = 1; i <= count; i++)
        {
            sum += ComplexVector.Exp(ComplexVector.Sqrt(new(square.Re, Vector512.Create(1e-6 * i))) * -5.0);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static Vector512<double> Load(Span<Vector512<double>> vectors, int terms)
    {
        var bits = Vector512<double>.Zero;
        for (var i = 0; i < terms; i++)
        {
            var rows = vectors.Slice(i >> 10, 9);
            var sum = vectors.Slice(terms + 2 * (i >> 2), 2);
            bits ^= rows[0] ^ rows[1] ^ rows[2] ^ rows[3] ^ rows[4] ^ rows[5] ^ rows[6] ^ rows[7] ^ rows[8] ^ vectors[i] ^ sum[0] ^ sum[1];
        }

        return bits;
    }
}
