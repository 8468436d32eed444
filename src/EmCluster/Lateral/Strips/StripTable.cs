using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Layered;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Strips;

/// <summary>
/// Some components of the flat earth's field of some emitters, at eight wavenumbers ky along the strike, as functions of the
/// offset across it. Nodes are even in asinh(offset/depth), and are computed outwards as they are needed. A table belongs to one thread.
/// </summary>
internal sealed class StripTable : IDisposable
{
    private readonly FourierFilter filter;
    private readonly double clearance;
    private readonly double step;
    private readonly double reach;
    private readonly int lastNode;
    private readonly bool[] odd;
    private readonly ComplexVector[] spectra;
    private readonly ComplexVector[] nodes;
    private readonly double[] evenWeights;
    private readonly double[] oddWeights;
    private int computed;

    /// <summary>Makes the table. Its entries are the components of the first emitter, then those of the next.</summary>
    public StripTable(StripBand band, double fromZ, double toZ, ReadOnlySpan<Emitter> emitters, ReadOnlySpan<Emitter> components)
    {
        var accuracy = band.Accuracy;
        (clearance, step, reach) = (accuracy.Clearance(fromZ, toZ), accuracy.TableStep, band.Reach);
        filter = new(
            accuracy.BandwidthX, 0.02 / Math.Max(reach, clearance),
            accuracy.GreatestWavenumber(clearance, accuracy.Attenuation(fromZ, toZ)));
        (Entries, lastNode) = (emitters.Length * components.Length, (int)(Math.Asinh(reach / clearance) / step) + Stencil.Size);
        odd = new bool[Entries];
        var samples = filter.Count * ComplexVector.Lanes;
        (evenWeights, oddWeights) = (new double[samples], new double[samples]);
        spectra = ArrayPool<ComplexVector>.Shared.Rent(Entries * samples);
        nodes = ArrayPool<ComplexVector>.Shared.Rent(Entries * Nodes);
        for (var entry = 0; entry < Entries; entry++)
        {
            odd[entry] = emitters[entry / components.Length].IsOddInX() != components[entry % components.Length].IsOddInX();
        }

        Sample(new(band.Stack, fromZ, toZ), band.Ky, emitters, components);
    }

    public int Entries { get; }

    /// <summary>The number of nodes, which run from the least offset to the greatest.</summary>
    public int Nodes => 2 * lastNode + 1;

    /// <summary>Where eight offsets from the emitters fall among the nodes; NaN for those at which the fields have died away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Positions(Vector512<double> offsets)
    {
        var ratio = Vector512.Abs(offsets) / clearance;
        var asinh = Vector512.Log(ratio + Vector512.Sqrt(Vector512<double>.One + ratio * ratio));
        var positions = Vector512.CopySign(asinh, offsets) / step + Vector512.Create((double)lastNode);
        return positions | Vector512.GreaterThan(ratio, Vector512.Create(reach / clearance));
    }

    /// <summary>The entries at a range of nodes, node after node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<ComplexVector> At(int first, int count)
    {
        for (var farthest = Math.Max(lastNode - first, first + count - 1 - lastNode); computed <= farthest; computed++)
        {
            Compute(computed);
        }

        return nodes.AsSpan(first * Entries, count * Entries);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddInterpolated(double position, double factor, Span<ComplexVector> sums)
    {
        var (first, weights) = Stencil.Around(position);
        var around = At(first, Stencil.Size);
        weights *= factor;
        for (var entry = 0; entry < sums.Length; entry++)
        {
            var sum = sums[entry];
            for (var i = 0; i < Stencil.Size; i++)
            {
                sum = ComplexVector.MultiplyAdd(around[i * sums.Length + entry], Stencil.Broadcast(weights, i), sum);
            }

            sums[entry] = sum;
        }
    }

    public void Dispose()
    {
        ArrayPool<ComplexVector>.Shared.Return(spectra);
        ArrayPool<ComplexVector>.Shared.Return(nodes);
    }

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
            var weights = filter.Weights(vector, offset, prepared);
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
            nodes[(lastNode - node) * Entries + entry] = odd[entry] ? -sum : sum;
            nodes[(lastNode + node) * Entries + entry] = sum;
        }
    }
}

/// <summary>Eight wavenumbers along the strike.</summary>
/// <param name="Stack">The flat earth.</param>
/// <param name="Accuracy">The discretisation.</param>
/// <param name="Ky">The wavenumbers, in rad/m, ascending.</param>
/// <param name="Reach">The offset across the strike, in m, beyond which fields no longer count.</param>
internal sealed record StripBand(LayerStack Stack, StripAccuracy Accuracy, Vector512<double> Ky, double Reach);
