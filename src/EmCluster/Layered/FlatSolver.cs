using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Earth;
using EmCluster.Surveys;

namespace EmCluster.Layered;

/// <summary>
/// The fields of some readings over the flat earth, at any frequency. Each reading is computed with more and more effort until
/// its estimated error meets the tolerance or the ladder ends. Thread-safe; the geometry is laid out once for all frequencies.
/// </summary>
internal sealed class FlatSolver
{
    private readonly EarthModel earth;
    private readonly double tolerance;
    private readonly (FlatSource Source, Receiver Receiver)[] readings;

    // On and above a quasi-static earth the quadrature along wires does not depend on the frequency.
    private readonly Lazy<TermLayout>? firstLayout;

    public FlatSolver(EarthModel earth, ReadOnlySpan<Reading> readings, double tolerance)
    {
        (this.earth, this.tolerance) = (earth, tolerance);
        this.readings = new (FlatSource, Receiver)[readings.Length];
        var (source, buried) = ((FlatSource?)null, false);
        for (var i = 0; i < readings.Length; i++)
        {
            source = ReferenceEquals(source?.Source, readings[i].Source) ? source! : new(readings[i].Source, earth);
            this.readings[i] = (source, readings[i].Receiver);
            buried |= source.IsBuried || readings[i].Receiver.Location.Z > 0;
        }

        firstLayout = buried || earth.DisplacementCurrents ? null : new(() => new(this.readings, Effort.FirstPrecision(tolerance)));
    }

    public int Count => readings.Length;

    public void Solve(double frequency, Span<FlatField> fields, CancellationToken cancel)
    {
        var stack = new LayerStack(earth, frequency);
        int[]? pending = null;
        foreach (var effort in Effort.Ladder(stack, tolerance))
        {
            var layout = pending is null && firstLayout is not null && effort.ContourStep == 0
                ? firstLayout.Value
                : new(pending is null ? readings : Array.ConvertAll(pending, i => readings[i]), effort.Precision, WaveLengths.Of(stack));
            var sums = ArrayPool<ProbeSum>.Shared.Rent(layout.Probes);
            Sum(layout, stack, effort, sums.AsSpan(0, layout.Probes), cancel);
            pending = Collect(layout, sums, pending, stack, frequency, fields);
            ArrayPool<ProbeSum>.Shared.Return(sums);
            if (pending.Length == 0)
            {
                return;
            }
        }
    }

    /// <summary>What the tolerance of a reading is a share of, when its field is <paramref name="total"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FieldSize Scale(int reading, double frequency, in FlatField flat, in Field total) =>
        flat.Scale(total, new(readings[reading].Source.Source, readings[reading].Receiver), frequency, earth, tolerance);

    public static void Sum(TermLayout layout, LayerStack stack, Effort effort, Span<ProbeSum> sums, CancellationToken cancel)
    {
        sums.Clear();
        foreach (var (key, terms) in layout.Tables)
        {
            cancel.ThrowIfCancellationRequested();
            using var table = RadialTable.Of(stack, key, terms.LeastR, terms.GreatestR, effort, cancel);
            table.Add(terms.Terms, sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Number(Vector128<double> pair) => new(pair[0], pair[1]);

    /// <summary>Stores the fields of the readings just computed (all, at first), and returns those that need more effort.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Collect(TermLayout layout, ProbeSum[] sums, int[]? computed, LayerStack stack, double frequency, Span<FlatField> fields)
    {
        var pending = new List<int>();
        PlaneWaveColumn? column = null;
        for (var probe = 0; probe < layout.WireProbes.Length; probe++)
        {
            var i = computed?[probe] ?? probe;
            var source = readings[i].Source.Source;
            if (source is PlaneWave wave)
            {
                fields[i] = new((column ??= new(stack)).Field(wave, readings[i].Receiver.Location.OnFlatEarth.Z), default, default);
                continue;
            }

            ref readonly ProbeSum centre = ref sums[probe], wire = ref sums[layout.WireProbes[probe]];
            var (e, h) = (wire.Level.GetLower(), centre.Level.GetUpper());
            var field = new FlatField(
                new(new(Number(e.GetLower()), Number(e.GetUpper()), Number(centre.Ez)), new(
                    Number(h.GetLower()), Number(h.GetUpper()), Number(centre.Hz))),
                new(wire.Bounds[0], centre.Bounds[1]),
                new(wire.Bounds[2], centre.Bounds[3]));
            fields[i] = field;
            var met = field.Error.IsWithin(tolerance * field.StrictScale)
                && (source is not MagneticDipole || field.Error.IsWithin(tolerance * Scale(i, frequency, field, field.Value)));
            if (!met)
            {
                pending.Add(i);
            }
        }

        return [.. pending];
    }
}
