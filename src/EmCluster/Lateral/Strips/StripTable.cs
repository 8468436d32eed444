using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Layered;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Strips;

/// <summary>
/// Some components of the flat earth's field of some emitters, at eight wavenumbers ky along the strike, as functions of the
/// offset across it. Nodes are even in asinh(offset/depth), and are computed when first needed. A table belongs to one thread.
/// </summary>
internal sealed class StripTable : IDisposable
{
    private readonly FourierFilter filter;
    private readonly double clearance;
    private readonly double step;
    private readonly double reach;
    private readonly int lastNode;
    private readonly bool[] odd;
    private readonly bool[] computed;
    private readonly ComplexVector[] spectra;
    private readonly ComplexVector[] nodes;
    private readonly double[] evenWeights;
    private readonly double[] oddWeights;

    /// <summary>Makes the table. Its entries are the components of the first emitter, then those of the next.</summary>
    public StripTable(StripBand band, double fromZ, double toZ, ReadOnlySpan<Emitter> emitters, ReadOnlySpan<Emitter> components)
    {
        var accuracy = band.Accuracy;
        (clearance, step, reach) = (accuracy.Clearance(fromZ, toZ), accuracy.TableStep, band.Reach);
        filter = new(accuracy.BandwidthX, 0.02 / Math.Max(reach, clearance), accuracy.GreatestWavenumber(clearance, accuracy.Attenuation(fromZ, toZ)));
        (Entries, lastNode) = (emitters.Length * components.Length, (int)(Math.Asinh(reach / clearance) / step) + Stencil.Size);
        (odd, computed) = (new bool[Entries], new bool[lastNode + 1]);
        var samples = filter.Count * ComplexVector.Lanes;
        (evenWeights, oddWeights) = (new double[samples], new double[samples]);
        spectra = ArrayPool<ComplexVector>.Shared.Rent(Entries * samples);
        nodes = ArrayPool<ComplexVector>.Shared.Rent(Entries * (2 * lastNode + 1));
        for (var entry = 0; entry < Entries; entry++)
        {
            odd[entry] = emitters[entry / components.Length].IsOddInX() != components[entry % components.Length].IsOddInX();
        }

        Sample(new(band.Stack, fromZ, toZ), band.Ky, emitters, components);
    }

    public int Entries { get; }

    /// <summary>The entries at an offset from the emitters; zero where they have died away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(double offset, Span<ComplexVector> values)
    {
        if (Math.Abs(offset) > reach)
        {
            values.Clear();
            return;
        }

        var ratio = Math.Abs(offset) / clearance;
        var position = Math.CopySign(Math.Log(ratio + Math.Sqrt(1 + ratio * ratio)), offset) / step;
        var first = (int)Math.Floor(position) - Stencil.Lead;
        for (var node = first; node < first + Stencil.Size; node++)
        {
            if (!computed[Math.Abs(node)])
            {
                Compute(Math.Abs(node));
            }
        }

        var weights = Stencil.Weights(position - Math.Floor(position));
        Vector512<double> w0 = Lane(weights, 0), w1 = Lane(weights, 1), w2 = Lane(weights, 2), w3 = Lane(weights, 3);
        Vector512<double> w4 = Lane(weights, 4), w5 = Lane(weights, 5), w6 = Lane(weights, 6), w7 = Lane(weights, 7);
        for (var entry = 0; entry < values.Length; entry++)
        {
            var at = nodes.AsSpan(entry * (2 * lastNode + 1) + lastNode + first, Stencil.Size);
            var low = ComplexVector.MultiplyAdd(at[3], w3, ComplexVector.MultiplyAdd(at[2], w2, ComplexVector.MultiplyAdd(at[1], w1, at[0] * w0)));
            var high = ComplexVector.MultiplyAdd(at[7], w7, ComplexVector.MultiplyAdd(at[6], w6, ComplexVector.MultiplyAdd(at[5], w5, at[4] * w4)));
            values[entry] = low + high;
        }
    }

    public void Dispose()
    {
        ArrayPool<ComplexVector>.Shared.Return(spectra);
        ArrayPool<ComplexVector>.Shared.Return(nodes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Lane(Vector512<double> vector, int lane) => Vector512.Create(vector[lane]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sample(TransmissionLine line, Vector512<double> ky, ReadOnlySpan<Emitter> emitters, ReadOnlySpan<Emitter> components)
    {
        Span<ComplexVector> field = new ComplexVector[Emitters.Components];
        for (var sample = 0; sample < evenWeights.Length; sample++)
        {
            var kx = filter.Wavenumbers(sample / ComplexVector.Lanes)[sample % ComplexVector.Lanes];
            line.Respond(Vector512.Create(kx * kx) + ky * ky, out var te, out var tm);
            var entry = 0;
            foreach (var emitter in emitters)
            {
                Emitters.Spectrum(emitter, line, kx, ky, te, tm, field);
                foreach (var component in components)
                {
                    spectra[entry++ * evenWeights.Length + sample] = field[(int)component];
                }
            }
        }
    }

    /// <summary>Computes a node and its mirror image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compute(int node)
    {
        var offset = clearance * Math.Sinh(node * step);
        var prepared = filter.Prepare(offset);
        for (var vector = 0; vector < filter.Count; vector++)
        {
            var weights = filter.Weights(vector, offset, prepared).Value;
            weights.Even.CopyTo(evenWeights, vector * ComplexVector.Lanes);
            weights.Odd.CopyTo(oddWeights, vector * ComplexVector.Lanes);
        }

        for (var entry = 0; entry < Entries; entry++)
        {
            var weights = odd[entry] ? oddWeights : evenWeights;
            var spectrum = spectra.AsSpan(entry * weights.Length, weights.Length);
            ComplexVector sum = default, other = default;
            for (var sample = 0; sample + 1 < spectrum.Length; sample += 2)
            {
                sum = ComplexVector.MultiplyAdd(spectrum[sample], Vector512.Create(weights[sample]), sum);
                other = ComplexVector.MultiplyAdd(spectrum[sample + 1], Vector512.Create(weights[sample + 1]), other);
            }

            sum = odd[entry] ? (sum + other).TimesI() : sum + other;
            var centre = entry * (2 * lastNode + 1) + lastNode;
            (nodes[centre - node], nodes[centre + node]) = (odd[entry] ? -sum : sum, sum);
        }

        computed[node] = true;
    }
}

/// <summary>Eight wavenumbers along the strike.</summary>
/// <param name="Stack">The flat earth.</param>
/// <param name="Accuracy">The discretisation.</param>
/// <param name="Ky">The wavenumbers, in rad/m, ascending.</param>
/// <param name="Reach">The offset across the strike, in m, beyond which fields no longer count.</param>
internal sealed record StripBand(LayerStack Stack, StripAccuracy Accuracy, Vector512<double> Ky, double Reach);
