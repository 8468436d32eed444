using System.Runtime.CompilerServices;
using EmCluster.Earth;
using EmCluster.Numerics;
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

    public void Solve(double frequency, Span<FlatField> fields, CancellationToken cancel) => Solve(frequency, new Keeper(fields), cancel);

    /// <summary>Hands over each field as it is made, and again whenever more effort has improved it.</summary>
    public void Solve<TSink>(double frequency, TSink sink, CancellationToken cancel)
        where TSink : IFieldSink, allows ref struct
    {
        var stack = new LayerStack(earth, frequency);
        int[]? pending = null;
        foreach (var effort in Effort.Ladder(stack, tolerance))
        {
            var layout = pending is null && firstLayout is not null && effort.ContourStep == 0
                ? firstLayout.Value
                : new(pending is null ? readings : Array.ConvertAll(pending, i => readings[i]), effort.Precision, WaveLengths.Of(stack));
            using var sums = new Rented<ProbeSum>(layout.Probes);
            Sum(layout, stack, effort, sums.Span, cancel);
            pending = Collect(layout, sums.Span, pending, stack, frequency, sink);
            if (pending.Length == 0)
            {
                return;
            }
        }
    }

    /// <summary>What the tolerance of a reading is a share of, when its field is <paramref name="total"/>.</summary>
    public FieldSize Scale(int reading, double frequency, in FlatField flat, in Field total) =>
        flat.Scale(total, new(readings[reading].Source.Source, readings[reading].Receiver), frequency, earth, tolerance);

    public static void Sum(TermLayout layout, LayerStack stack, Effort effort, Span<ProbeSum> sums, CancellationToken cancel)
    {
        sums.Clear();
        using var line = new LineSamples(stack);
        foreach (var (key, terms) in layout.Tables)
        {
            cancel.ThrowIfCancellationRequested();
            using var table = RadialTable.Of(line, key, terms.LeastR, terms.GreatestR, effort, cancel);
            table.Add(terms.Terms, sums);
        }
    }

    /// <summary>Hands over the fields of the readings just computed (all, at first), and returns those that need more effort.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Collect<TSink>(TermLayout layout, Span<ProbeSum> sums, int[]? computed, LayerStack stack, double frequency, TSink sink)
        where TSink : IFieldSink, allows ref struct
    {
        var pending = new List<int>();
        PlaneWaveColumn? column = null;
        for (var probe = 0; probe < layout.WireProbes.Length; probe++)
        {
            var i = computed?[probe] ?? probe;
            var source = readings[i].Source.Source;
            if (source is PlaneWave wave)
            {
                sink.Take(i, new((column ??= new(stack)).Field(wave, readings[i].Receiver.Location.OnFlatEarth.Z), default, default), 0);
                continue;
            }

            var (strict, error) = ProbeSum.Merge(sums[probe], sums[layout.WireProbes[probe]], out var field);
            if (source is MagneticDipole)
            {
                error = field.Error.RelativeTo(Scale(i, frequency, field, field.Value));
            }

            sink.Take(i, field, error);
            if (strict > tolerance || error > tolerance)
            {
                pending.Add(i);
            }
        }

        return [.. pending];
    }

    private readonly ref struct Keeper(Span<FlatField> fields) : IFieldSink
    {
        private readonly Span<FlatField> fields = fields;

        public void Take(int reading, in FlatField field, double relativeError) => fields[reading] = field;
    }
}

/// <summary>Where a <see cref="FlatSolver"/> puts its fields.</summary>
internal interface IFieldSink
{
    void Take(int reading, in FlatField field, double relativeError);
}
