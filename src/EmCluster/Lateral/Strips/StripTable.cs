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
    private readonly OffsetWeights weights;
    private readonly int firstVector;
    private readonly int samples;
    private readonly double clearance;
    private readonly double step;
    private readonly double reach;
    private readonly int lastNode;
    private readonly bool[] odd;
    private readonly Rented<ComplexVector> spectra;
    private readonly Rented<ComplexVector> nodes;
    private int computed;

    /// <summary>Makes the table. Its entries are the components of the first emitter, then those of the next.</summary>
    public StripTable(StripBand band, double fromZ, double toZ, ReadOnlySpan<Emitter> emitters, ReadOnlySpan<Emitter> components)
    {
        var accuracy = band.Accuracy;
        (clearance, step, reach) = (accuracy.Clearance(fromZ, toZ), accuracy.TableStep, band.Reach);
        (weights, firstVector) = band.WeightsBetween(fromZ, toZ);
        (Entries, lastNode) = (emitters.Length * components.Length, (int)(Math.Asinh(reach / clearance) / step) + Stencil.Size);
        odd = new bool[Entries];
        samples = (weights.Filter.Count - firstVector) * ComplexVector.Lanes;
        spectra = new(Entries * samples);
        nodes = new(Entries * Nodes);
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

        return nodes.Span.Slice(first * Entries, count * Entries);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddInterpolated(double position, double factor, Span<ComplexVector> sums)
    {
        var (first, shares) = Stencil.Around(position);
        Stencil.Gather(At(first, Stencil.Size), shares * factor, sums);
    }

    public void Dispose()
    {
        spectra.Dispose();
        nodes.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sample(TransmissionLine line, Vector512<double> ky, ReadOnlySpan<Emitter> emitters, ReadOnlySpan<Emitter> components)
    {
        Span<ComplexVector> field = new ComplexVector[Emitters.Components];
        for (var sample = 0; sample < samples; sample++)
        {
            var kx = weights.Filter.Wavenumbers(firstVector + sample / ComplexVector.Lanes)[sample % ComplexVector.Lanes];
            line.Respond(Vector512.Create(kx * kx) + ky * ky, out var te, out var tm);
            var entry = 0;
            foreach (var emitter in emitters)
            {
                Emitters.Spectrum(emitter, line, kx, ky, te, tm, field);
                foreach (var component in components)
                {
                    spectra.Span[entry++ * samples + sample] = field[(int)component];
                }
            }
        }
    }

    /// <summary>Computes a node and its mirror image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compute(int node)
    {
        var (even, uneven) = weights.At(node);
        var tail = Vector512.Create(firstVector > 0 ? weights.Filter.Omitted(firstVector) : 0);
        for (var entry = 0; entry < Entries; entry++)
        {
            var spectrum = spectra.Span.Slice(entry * samples, samples);
            var sum = ComplexVector.Dot(spectrum, (odd[entry] ? uneven : even).AsSpan(firstVector * ComplexVector.Lanes));
            sum = odd[entry] ? sum.TimesI() : ComplexVector.MultiplyAdd(spectrum[0], tail, sum);
            nodes.Span[(lastNode - node) * Entries + entry] = odd[entry] ? -sum : sum;
            nodes.Span[(lastNode + node) * Entries + entry] = sum;
        }
    }
}
