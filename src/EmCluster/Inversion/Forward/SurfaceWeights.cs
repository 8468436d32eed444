using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;
using Real = System.Runtime.Intrinsics.Vector512<double>;

namespace EmCluster.Inversion.Forward;

/// <summary>
/// One component of a field on or above the ground, as sums over wavenumbers of the earth's TE value U and TM value Z:
/// H = Constant + Σ Te/(λ + U), and E = iωμ0 (Constant + Σ Te/(λ + U)) + Σ Tm Z.
/// </summary>
internal sealed record ComponentWeights(FieldComponent Component, double Constant, Real[] Te, Real[] Tm)
{
    public bool IsElectric => Component < FieldComponent.MagneticX;
}

/// <summary>A reading's whole geometry, wires and heights included, collapsed into weights that serve every frequency and earth.</summary>
internal sealed class SurfaceWeights
{
    private const int Lanes = ComplexVector.Lanes;
    private const double Negligible = 1e-9;

    // Kernels are formed at ωμ0 = 1, so that what scales with iωμ0 is their imaginary part.
    private static readonly EarthModel AnyEarth = new(new Layer(1));
    private static readonly TransmissionLine UnitLine = new(new(AnyEarth, 1 / (Math.Tau * Vacuum.Mu0)), 0, 0);

    private readonly DigitalFilter filterA;
    private readonly DigitalFilter filterB;
    private readonly bool endless;
    private readonly Real[] lambdas;
    private readonly int start;

    /// <summary>The components are in the receiver's frame; Ez is not among them.</summary>
    public SurfaceWeights(Reading reading, IEnumerable<FieldComponent> components, WavenumberGrid grid)
    {
        var layout = new TermLayout([(new(reading.Source, AnyEarth), reading.Receiver)], grid.Least / 300);
        endless = reading.Source is LineSource;
        filterA = DigitalFilter.Of(endless ? Oscillator.Cosine : Oscillator.J0, grid.Bandwidth);
        filterB = DigitalFilter.Of(endless ? Oscillator.SineOverX : Oscillator.J1OverX, grid.Bandwidth);

        var farthest = layout.Tables.Max(table => table.Value.GreatestR + Heights(table.Key));
        var first = (int)Math.Floor(Math.Log(grid.Least / farthest) / filterA.Step);
        var below = Vectors(Math.Log(grid.Least / Negligible) / filterA.Step);
        var kept = Vectors(layout.Tables.Max(table => End(table.Value, Math.Log(grid.Bandwidth) + grid.Tail, Heights(table.Key))) - first);
        var all = Vectors(layout.Tables.Max(table => End(table.Value, filterA.LogReach, table.Key.VerticalDistance)) - first);
        start = first - below * Lanes;
        lambdas = [.. Enumerable.Range(0, below + Math.Max(all, kept)).Select(i => filterA.Wavenumbers(start + i * Lanes))];

        var sums = components.Select(component => new Sums(component, lambdas.Length)).ToArray();
        foreach (var (key, terms) in layout.Tables)
        {
            Add(key, sums, Geometry(key.Element, terms, sums, layout.WireProbes[0], Point.Direction(reading.Receiver.Azimuth)));
        }

        Wavenumbers = lambdas[below..(below + kept)];
        Components = Array.ConvertAll(sums, sum =>
            new ComponentWeights(sum.Component, sum.Constant, Shorten(sum.Te, below, kept), Shorten(sum.Tm, below, kept)));
        HasTm = Components.Any(component => component.Tm.Any(weights => weights != Real.Zero));
    }

    public Real[] Wavenumbers { get; }

    public ComponentWeights[] Components { get; }

    public bool HasTm { get; }

    private static double Heights(TableKey key) => -key.SourceZ - key.ReceiverZ;

    private static int Vectors(double samples) => Math.Max(1, (int)Math.Ceiling(samples / Lanes));

    /// <summary>
    /// The air's TE response to a direct wave and a reflected one of these sizes. Current is taken on the upper side of a source at
    /// the receiver's own depth, as <see cref="TransmissionLine"/> takes it.
    /// </summary>
    private static ModeResponse InAir(TableKey key, Real lambda, Real direct, Real reflected) => new(
        new(Real.Zero, (direct + reflected) / (lambda + lambda)),
        ((key.ReceiverZ > key.SourceZ ? direct : -direct) - reflected) * 0.5,
        ((key.ReceiverZ >= key.SourceZ ? direct : -direct) + reflected) * 0.5,
        new(Real.Zero, (reflected - direct) * lambda * 0.5));

    /// <summary>The field of one term whose transform number <paramref name="transform"/> is one, and whose others are zero.</summary>
    private static Field UnitField(Element element, int transform, in Term term)
    {
        var (unit, sum) = (Real.Zero.WithElement(2 * transform, 1), default(ProbeSum));
        switch (element)
        {
            case Element.Electrode or Element.RisingWire or Element.VerticalElectric:
                Patterns.Radial.Add(unit, term, ref sum);
                break;
            case Element.ElectricEnds or Element.MagneticEnds:
                Patterns.Ends.Add(unit, term, ref sum);
                break;
            case Element.VerticalMagnetic:
                Patterns.Swirl.Add(unit, term, ref sum);
                break;
            default:
                Patterns.Level.Add(unit, term, ref sum);
                break;
        }

        return new(new(sum.Level[0], sum.Level[2], 0), new(sum.Level[4], sum.Level[6], sum.Hz[0]));
    }

    /// <summary>The sample at which the filter has ended for every term, or the decay over a vertical distance has.</summary>
    private double End(TermList terms, double logReach, double distance) =>
        Math.Min(logReach - Math.Log(terms.LeastR), Math.Log(35 / Math.Abs(distance))) / filterA.Step;

    /// <summary>For each component, each of the four kernels and each sample, the filters summed over the terms.</summary>
    private Real[,,] Geometry(Element element, TermList terms, Sums[] sums, int wireProbe, Point axis)
    {
        var geometry = new Real[sums.Length, 4, lambdas.Length];
        var (a, b) = (new Real[lambdas.Length], new Real[lambdas.Length]);
        foreach (ref readonly var term in terms.Terms)
        {
            var offset = filterA.Offset(term.R);
            for (var i = 0; i < lambdas.Length; i++)
            {
                (a[i], b[i]) = (filterA.At(start + i * Lanes, offset).Value, filterB.At(start + i * Lanes, offset).Value);
            }

            for (var transform = 0; transform < 4; transform++)
            {
                var (field, filter) = (UnitField(element, transform, term), transform < 2 ? a : b);
                for (var c = 0; c < sums.Length; c++)
                {
                    var factor = term.Probe == (sums[c].IsElectric ? wireProbe : 0)
                        ? Observation.Pick(field, sums[c].Component, axis).Real
                        : 0;
                    for (var i = 0; factor != 0 && i < lambdas.Length; i++)
                    {
                        geometry[c, transform, i] += filter[i] * factor;
                    }
                }
            }
        }

        return geometry;
    }

    /// <summary>TE is reflected by 2λ/(λ + U) − 1. TM is reflected as by a perfect conductor, and a grounded source adds Z.</summary>
    private void Add(TableKey key, Sums[] sums, Real[,,] geometry)
    {
        for (var i = 0; i < lambdas.Length; i++)
        {
            var lambda = lambdas[i];
            var measure = (endless ? lambda : lambda * lambda * 0.5) * (filterA.Step / Math.PI);
            var (direct, image) =
                (Vector512.Exp(lambda * -key.VerticalDistance) * measure, Vector512.Exp(lambda * -Heights(key)) * measure);
            var mirrored = InAir(key, lambda, direct, -image);
            var constant = Kernels.Of(key.Element, UnitLine, lambda * lambda, mirrored, mirrored with { Vi = default, Iv = default });
            var te = Kernels.Of(key.Element, UnitLine, lambda * lambda, InAir(key, lambda, Real.Zero, image * lambda * 2), default);
            var tm = Kernels.Of(key.Element, UnitLine, lambda * lambda, default, new(image, default, default, default));
            for (var c = 0; c < sums.Length; c++)
            {
                ComplexVector Weighted(in Kernels kernels) => kernels.A0 * geometry[c, 0, i] + kernels.A1 * geometry[c, 1, i]
                    + kernels.B0 * geometry[c, 2, i] + kernels.B1 * geometry[c, 3, i];
                sums[c].Constant += Vector512.Sum(sums[c].IsElectric ? Weighted(constant).Im : Weighted(constant).Re);
                sums[c].Te[i] += sums[c].IsElectric ? Weighted(te).Im : Weighted(te).Re;
                sums[c].Tm[i] += Weighted(tm).Re;
            }
        }
    }

    /// <summary>
    /// Moves the weights below the first kept sample onto the first three. That is exact for any sum of 1/λ, 1 and λ, which is how
    /// the earth's values start over an insulator and over a conductor.
    /// </summary>
    private Real[] Shorten(Real[] weights, int below, int kept)
    {
        var (shortened, nodes) = (weights[below..(below + kept)], lambdas[below]);
        var samples = MemoryMarshal.Cast<Real, double>(shortened.AsSpan());
        for (var n = 0; n < 3; n++)
        {
            var (own, p, q) = (nodes[n], nodes[(n + 1) % 3], nodes[(n + 2) % 3]);
            for (var i = 0; i < below; i++)
            {
                var lagrange = (lambdas[i] - Vector512.Create(p)) * (lambdas[i] - Vector512.Create(q)) / ((own - p) * (own - q));
                samples[n] += Vector512.Sum(weights[i] * lagrange / lambdas[i]) * own;
            }
        }

        return shortened;
    }

    private sealed class Sums(FieldComponent component, int vectors)
    {
        public FieldComponent Component => component;

        public bool IsElectric => component < FieldComponent.MagneticX;

        public double Constant { get; set; }

        public Real[] Te { get; } = new Real[vectors];

        public Real[] Tm { get; } = new Real[vectors];
    }
}
