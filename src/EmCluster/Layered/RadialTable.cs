using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace EmCluster.Layered;

/// <summary>
/// An element's transforms as polynomials in ln r, so that a term costs one look-up however many layers there are.
/// Intervals are filled when they are first asked for. A table belongs to one thread.
/// </summary>
internal abstract class RadialTable : IDisposable
{
    // An interval holds its polynomials' coefficients, then the bounds of the error and of the size.
    private const int IntervalSize = Stencil.Size + 1;

    private readonly IRadialTransform transform;
    private readonly double precision;
    private readonly double leastLogR;
    private readonly int firstInterval;
    private readonly Pack[] intervals;
    private readonly bool[] filled;
    private readonly Transforms[] nodes;
    private readonly bool[] computed;

    private RadialTable(LayerStack stack, TableKey key, double leastR, double greatestR, Effort effort, CancellationToken cancel)
    {
        // Close to the axis every transform is constant, to the square of r over the vertical distance.
        var onAxis = key.VerticalDistance * Math.Sqrt(effort.Precision) / 100;
        leastLogR = Math.Log(Math.Max(leastR, onAxis)) - 1e-9;
        var greatestLogR = Math.Log(Math.Max(greatestR, onAxis)) + 1e-9;
        (transform, precision) = (effort.Transform(stack, key, leastLogR, greatestLogR, cancel), effort.Precision);
        firstInterval = (int)Math.Floor(leastLogR / transform.Step);
        var count = (int)Math.Floor(greatestLogR / transform.Step) - firstInterval + 1;
        (intervals, filled) = (ArrayPool<Pack>.Shared.Rent(count * IntervalSize), new bool[count]);
        (nodes, computed) = (ArrayPool<Transforms>.Shared.Rent(count + Stencil.Size), new bool[count + Stencil.Size]);
    }

    /// <summary>A table for horizontal offsets from <paramref name="leastR"/> to <paramref name="greatestR"/>.</summary>
    public static RadialTable Of(
        LayerStack stack, TableKey key, double leastR, double greatestR, Effort effort, CancellationToken cancel) =>
        key.Element switch
        {
            Element.Electrode or Element.RisingWire or Element.VerticalElectric =>
                new With<Patterns.Radial>(stack, key, leastR, greatestR, effort, cancel),
            Element.ElectricEnds or Element.MagneticEnds => new With<Patterns.Ends>(stack, key, leastR, greatestR, effort, cancel),
            Element.VerticalMagnetic => new With<Patterns.Swirl>(stack, key, leastR, greatestR, effort, cancel),
            _ => new With<Patterns.Level>(stack, key, leastR, greatestR, effort, cancel),
        };

    /// <summary>Adds each term's field, error and size to its probe's sum.</summary>
    public abstract void Add(ReadOnlySpan<Term> terms, Span<ProbeSum> sums);

    public void Dispose()
    {
        ArrayPool<Pack>.Shared.Return(intervals);
        ArrayPool<Transforms>.Shared.Return(nodes);
    }

    protected abstract (double E, double H, double EPerMetre, double HPerMetre) Bound(Vector256<double> sizes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int interval)
    {
        var slot = intervals.AsSpan(interval * IntervalSize, IntervalSize);
        slot.Clear();
        var (difference, errors) = (Pack.Zero, Vector256<double>.Zero);
        for (var i = 0; i <= Stencil.Size; i++)
        {
            if (!computed[interval + i])
            {
                (nodes[interval + i], computed[interval + i]) = (transform.At(firstInterval + interval + i - Stencil.Lead), true);
            }

            ref readonly var node = ref nodes[interval + i];
            difference += node.Values * Stencil.EighthDifference[i];
            errors = Vector256.Max(errors, node.Errors);
            for (var power = 0; power < Stencil.Size && i < Stencil.Size; power++)
            {
                slot[power] += node.Values * Stencil.Powers[power][i];
            }
        }

        // The quadrature along wires was laid out for this precision of each term.
        var sizes = Transforms.Magnitudes(slot[0]);
        var error = Bound(errors + Transforms.Magnitudes(difference) * (2 * Stencil.ErrorPerDifference) + sizes * precision);
        var size = Bound(sizes);
        slot[Stencil.Size] =
            Vector512.Create(error.E, error.H, size.E, size.H, error.EPerMetre, error.HPerMetre, size.EPerMetre, size.HPerMetre);
        filled[interval] = true;
    }

    private sealed class With<TPattern>(
        LayerStack stack, TableKey key, double leastR, double greatestR, Effort effort, CancellationToken cancel)
        : RadialTable(stack, key, leastR, greatestR, effort, cancel)
        where TPattern : struct, IPattern
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Add(ReadOnlySpan<Term> terms, Span<ProbeSum> sums)
        {
            var perStep = 1 / transform.Step;
            foreach (ref readonly var term in terms)
            {
                var position = double.MaxNative(term.LogR, leastLogR) * perStep - firstInterval;
                var interval = double.ConvertToIntegerNative<int>(position);
                if (!filled[interval])
                {
                    Fill(interval);
                }

                var slot = intervals.AsSpan(interval * IntervalSize, IntervalSize);
                ref var sum = ref sums[term.Probe];
                TPattern.Add(Stencil.Horner(slot, position - interval), term, ref sum);
                sum.Bounds += (slot[Stencil.Size].GetLower() + slot[Stencil.Size].GetUpper() * term.R) * term.Strength;
            }
        }

        protected override (double E, double H, double EPerMetre, double HPerMetre) Bound(Vector256<double> sizes) =>
            TPattern.Bound(sizes[0], sizes[1], sizes[2], sizes[3]);
    }
}
