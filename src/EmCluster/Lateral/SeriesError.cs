using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Lateral;

/// <summary>
/// Estimates what stopping at an order leaves out without computing the next term: that is about the last term times the
/// largest of the small parameters. MacInnes's measure alone is not enough, for at low frequency height over depth rules.
/// </summary>
internal static class SeriesError
{
    /// <summary>A little over the least that covered every error on 800 seeded earths, which are not those of the study.</summary>
    private static readonly Weights FirstOrder = new(Own: 0.35, Peak: 0.5, Blind: 0.45, Square: 0.7);

    private static readonly Weights SecondOrder = new(Own: 1, Peak: 1, Blind: 0, Square: 0);

    /// <summary>For each reading, the error of the polynomial of a degree, from its last term, as a share of the scale.</summary>
    public static double[] Estimate(AnomalyProblem problem, int degree, IEnumerable<Field> lastTerms, FieldSize[] scales)
    {
        var weights = degree == 1 ? FirstOrder : SecondOrder;
        var stack = new LayerStack(problem.Earth, problem.Frequency);
        var reliefs = ReliefValidity.Of(problem.Earth, problem.Frequency);
        var shares = lastTerms.Select((term, i) => FieldSize.Of(term).RelativeTo(scales[i])).ToArray();
        var errors = new double[shares.Length];
        foreach (var readings in problem.Readings.Index().GroupBy(entry => entry.Item.Source.Name))
        {
            var peak = readings.Max(entry => shares[entry.Index]);
            var sourceDepths = BuriedDepths(readings.First().Item.Source).ToList();
            var byDepth = new Dictionary<double, (double Growth, double Blind)>();
            foreach (var (i, reading) in readings)
            {
                var z = reading.Receiver.Location.Z ?? 0;
                if (!byDepth.TryGetValue(z, out var small))
                {
                    byDepth[z] = small = SmallParameters(stack, reliefs, [.. sourceDepths, z], degree);
                }

                var own = Math.Min(shares[i], 1e3);
                var next = small.Growth * (weights.Own * own + weights.Peak * peak);
                errors[i] = Math.Min(next + weights.Square * own * own + weights.Blind * small.Blind, 1);
            }
        }

        return errors;
    }

    /// <summary>Before any field is known: roughly how likely it is that the estimate of first order's error will pass a limit.</summary>
    public static double ChanceOfExceeding(double limit, EarthModel earth, double frequency)
    {
        // The other terms usually add about half as much again as the blind one.
        var blind = SmallParameters(new(earth, frequency), ReliefValidity.Of(earth, frequency), [0], degree: 1).Blind;
        var likely = 1.5 * FirstOrder.Blind * blind;
        return 1 / (1 + Math.Pow(limit / likely, 6));
    }

    /// <summary>The ratio of the next term to the last, and the size of a second term that the first does not show.</summary>
    private static (double Growth, double Blind) SmallParameters(
        LayerStack stack, IReadOnlyList<ReliefValidity> reliefs, double[] depths, int degree)
    {
        var (growth, blind) = (0.0, 0.0);
        foreach (var relief in reliefs)
        {
            var (above, below) = (stack.Media[relief.Interface], stack.Media[relief.Interface + 1]);
            var isGround = relief.Interface == 0;

            // A point that the interface may pass is in another layer than first order takes it to be.
            var clearance = depths.Where(z => !isGround || z != 0).Select(z => Math.Abs(z - relief.Depth)).Append(relief.Thickness).Min();
            var thinning = Math.Min(relief.Height / clearance, 1);
            var geometric = double.Hypot(thinning, relief.Slope);

            // Seen from above, the second term of a gentle rise has the wavenumber of the cover alone, as a uniform one has exactly.
            var isSeenFromAbove = degree == 1 && !isGround && depths.Max() < relief.Depth;
            var inductive = Math.Min(Math.Sqrt(2) * relief.Height / (isSeenFromAbove ? above.SkinDepth : relief.SkinDepth), 5);
            growth = Math.Max(growth, geometric / Math.Max(1 - (degree == 1 ? thinning : geometric), 0.05) + double.ExpM1(inductive));

            // Ripples shift a buried interface, in effect, by height × slope. On the ground the slope also acts by itself.
            var ripples = (thinning + inductive) * (geometric + inductive) + (isGround ? relief.Slope * relief.Slope : 0);
            var crest = Math.Max(relief.Depth - relief.Height, 0);
            var attenuation = stack.Between(Math.Clamp(depths.Max(), 0, crest), crest).Sum(slab => slab.Thickness / slab.Medium.SkinDepth);
            blind += Reflection(above, below) * ripples * Math.Exp(-2 * attenuation);
        }

        return (growth, blind);
    }

    /// <summary>How unlike two media are, from 0 to about 1.</summary>
    private static double Reflection(Medium above, Medium below)
    {
        return Math.Max(Of(above.Zeta, below.Zeta), Math.Max(Of(above.Eta, below.Eta), Of(above.EtaVertical, below.EtaVertical)));

        static double Of(Complex a, Complex b) => (a - b).Magnitude / (a.Magnitude + b.Magnitude);
    }

    private static IEnumerable<double> BuriedDepths(Source source) => source switch
    {
        Cable cable => cable.Points.Select(point => point.OnFlatEarth.Z).Distinct(),
        Dipole dipole => [dipole.Location.OnFlatEarth.Z],
        LineSource line => [line.Location.OnFlatEarth.Z],
        _ => [],
    };

    /// <summary>The parts of an estimate.</summary>
    /// <param name="Own">Of the small parameter times the reading's own last term.</param>
    /// <param name="Peak">Of the same for the source's most anomalous reading: the next term need not vanish where the last does.</param>
    /// <param name="Blind">Of what has no counterpart in the first term: ripples that average to nothing still resist a current.</param>
    /// <param name="Square">Of the anomaly squared: one that builds up along a path, as a guided wave's does, goes as exp(anomaly).</param>
    private sealed record Weights(double Own, double Peak, double Blind, double Square);
}
