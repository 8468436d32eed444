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
    private readonly Rented<Pack> intervals;
    private readonly bool[] filled;
    private readonly Rented<Transforms> nodes;
    private readonly bool[] computed;

    private RadialTable(LineSamples line, TableKey key, double leastR, double greatestR, Effort effort, CancellationToken cancel)
    {
        // Close to the axis every transform is constant, to the square of r over the vertical distance.
        var onAxis = key.VerticalDistance * Math.Sqrt(effort.Precision) / 100;
        leastLogR = Math.Log(Math.Max(leastR, onAxis)) - 1e-9;
        var greatestLogR = Math.Log(Math.Max(greatestR, onAxis)) + 1e-9;
        (transform, precision) = (effort.Transform(line, key, leastLogR, greatestLogR, cancel), effort.Precision);
        firstInterval = (int)Math.Floor(leastLogR / transform.Step);
        var count = (int)Math.Floor(greatestLogR / transform.Step) - firstInterval + 1;
        (intervals, filled) = (new(count * IntervalSize), new bool[count]);
        (nodes, computed) = (new(count + Stencil.Size), new bool[count + Stencil.Size]);
    }

    /// <summary>A table for horizontal offsets from <paramref name="leastR"/> to <paramref name="greatestR"/>.</summary>
    public static RadialTable Of(
        LineSamples line, TableKey key, double leastR, double greatestR, Effort effort, CancellationToken cancel) =>
        key.Element switch
        {
            Element.Electrode or Element.RisingWire or Element.VerticalElectric =>
                new With<Patterns.Radial>(line, key, leastR, greatestR, effort, cancel),
            Element.ElectricEnds or Element.MagneticEnds => new With<Patterns.Ends>(line, key, leastR, greatestR, effort, cancel),
            Element.VerticalMagnetic => new With<Patterns.Swirl>(line, key, leastR, greatestR, effort, cancel),
            _ => new With<Patterns.Level>(line, key, leastR, greatestR, effort, cancel),
        };

    /// <summary>Adds each term's field, error and size to its probe's sum.</summary>
    public abstract void Add(ReadOnlySpan<Term> terms, Span<ProbeSum> sums);

    public void Dispose()
    {
        transform.Dispose();
        intervals.Dispose();
        nodes.Dispose();
    }

    protected abstract (double E, double H, double EPerMetre, double HPerMetre) Bound(Vector256<double> sizes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int interval)
    {
        var slot = intervals.Span.Slice(interval * IntervalSize, IntervalSize);
        var around = nodes.Span.Slice(interval, Stencil.Size + 1);
        var (difference, errors) = (Pack.Zero, Vector256<double>.Zero);
        for (var i = 0; i < around.Length; i++)
        {
            if (!computed[interval + i])
            {
                (around[i], computed[interval + i]) = (transform.At(firstInterval + interval + i - Stencil.Lead), true);
            }

            difference += around[i].Values * Stencil.EighthDifference[i];
            errors = Vector256.Max(errors, around[i].Errors);
        }

        for (var power = 0; power < Stencil.Size; power++)
        {
            var sum = Pack.Zero;
            for (var i = 0; i < Stencil.Size; i++)
            {
                sum = Vector512.MultiplyAddEstimate(around[i].Values, Stencil.Broadcast(Stencil.Powers[power], i), sum);
            }

            slot[power] = sum;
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
        LineSamples line, TableKey key, double leastR, double greatestR, Effort effort, CancellationToken cancel)
        : RadialTable(line, key, leastR, greatestR, effort, cancel)
        where TPattern : struct, IPattern
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Add(ReadOnlySpan<Term> terms, Span<ProbeSum> sums)
        {
            var perStep = 1 / transform.Step;
            var table = intervals.Span;
            foreach (ref readonly var term in terms)
            {
                var position = double.MaxNative(term.LogR, leastLogR) * perStep - firstInterval;
                var interval = double.ConvertToIntegerNative<int>(position);
                if (!filled[interval])
                {
                    Fill(interval);
                }

                var slot = table.Slice(interval * IntervalSize, IntervalSize);
                ref var sum = ref sums[term.Probe];
                TPattern.Add(Stencil.Horner(slot, position - interval), term, ref sum);
                sum.Bounds += (slot[Stencil.Size].GetLower() + slot[Stencil.Size].GetUpper() * term.R) * term.Strength;
            }
        }

        protected override (double E, double H, double EPerMetre, double HPerMetre) Bound(Vector256<double> sizes) =>
            TPattern.Bound(sizes[0], sizes[1], sizes[2], sizes[3]);
    }
}
