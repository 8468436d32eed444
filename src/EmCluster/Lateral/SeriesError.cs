using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Lateral;

/// <summary>
/// Estimates what stopping at an order leaves out without computing the next term: that is about the last term times the
/// largest of the small parameters. MacInnes's measure alone is not enough, for at low frequency height over depth rules.
/// </summary>
internal static class SeriesError
{
    // The next term need not vanish where the last does, so the source's largest anomaly counts at all its receivers.
    private const double OwnWeight = 1.0;
    private const double PeakWeight = 1.0;

    // Some of the second term has no counterpart in the first: ripples that average to nothing still resist a current.
    private const double BlindWeight = 0.5;

    /// <summary>For each reading, the error of the polynomial of a degree, from its last term, as a share of the scale.</summary>
    public static double[] Estimate(AnomalyProblem problem, int degree, IEnumerable<Field> lastTerms, FieldSize[] scales)
    {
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
                    byDepth[z] = small = SmallParameters(stack, reliefs, [.. sourceDepths, z]);
                }

                var blind = degree == 1 ? BlindWeight * small.Blind : 0;
                errors[i] = Math.Min(small.Growth * (OwnWeight * shares[i] + PeakWeight * peak) + blind, 1);
            }
        }

        return errors;
    }

    /// <summary>The ratio of the next term to the last, and the size of a second term that the first does not show.</summary>
    private static (double Growth, double Blind) SmallParameters(LayerStack stack, IReadOnlyList<ReliefValidity> reliefs, double[] depths)
    {
        var (growth, blind) = (0.0, 0.0);
        foreach (var relief in reliefs)
        {
            // A point that the interface may pass is in another layer than first order takes it to be.
            var clearance = depths.Where(z => relief.Interface > 0 || z != 0).Select(z => Math.Abs(z - relief.Depth))
                .Append(relief.Thickness).Min();
            var geometric = double.Hypot(Math.Min(relief.Height / clearance, 1), relief.Slope);
            var inductive = Math.Min(Math.Sqrt(2) * relief.Height / relief.SkinDepth, 5);
            growth = Math.Max(growth, geometric / Math.Max(1 - geometric, 0.05) + Math.Exp(inductive) - 1);

            var crest = Math.Max(relief.Depth - relief.Height, 0);
            var attenuation = stack.Between(Math.Clamp(depths.Max(), 0, crest), crest).Sum(slab => slab.Thickness / slab.Medium.SkinDepth);
            blind += (geometric * geometric + inductive * inductive) * Math.Exp(-2 * attenuation);
        }

        return (growth, blind);
    }

    private static IEnumerable<double> BuriedDepths(Source source) => source switch
    {
        Cable cable => cable.Points.Select(point => point.OnFlatEarth.Z).Distinct(),
        Dipole dipole => [dipole.Location.OnFlatEarth.Z],
        LineSource line => [line.Location.OnFlatEarth.Z],
        _ => [],
    };
}
