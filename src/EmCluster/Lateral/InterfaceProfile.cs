using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Lateral;

/// <summary>The sum of the two-dimensional relief on one interface.</summary>
internal sealed class InterfaceProfile(EarthModel earth, int interfaceNumber)
{
    private readonly ReliefProfile[] shapes =
        [.. earth.Relief.OfType<ReliefProfile>().Where(shape => shape.InterfaceNumber == interfaceNumber)];

    public double SmoothLength(double x) => shapes.Min(shape => shape.SmoothLength(x));

    /// <summary>A bound on |height| over a range.</summary>
    public double LargestHeight(double from, double to) => shapes.Sum(shape => shape switch
    {
        CosineRelief cosine => Math.Abs(cosine.Height),
        GaussianRidge ridge => Math.Abs(ridge.HeightAt(Math.Clamp(ridge.X, from, to))),
        _ => Breaks(shape, from, to).Max(x => Math.Abs(shape.HeightAt(x))),
    });

    /// <summary>
    /// Weights at a rule's nodes on a range that integrate the height times any polynomial of lesser degree than the rule has
    /// nodes, however rough the height is.
    /// </summary>
    public double[] ProductWeights(GaussRule rule, double from, double to)
    {
        var (middle, half) = ((from + to) / 2, (to - from) / 2);
        var moments = new double[rule.Count];
        foreach (var shape in shapes)
        {
            if (shape is CosineRelief cosine && half > cosine.Wavelength)
            {
                AddCosine(cosine, middle, half, moments);
                continue;
            }

            var breaks = Breaks(shape, from, to).ToList();
            for (var i = 1; i < breaks.Count; i++)
            {
                AddPanel(shape, breaks[i - 1], breaks[i], middle, half, moments);
            }
        }

        var (weights, legendre) = (new double[rule.Count], new double[rule.Count]);
        for (var i = 0; i < weights.Length; i++)
        {
            Legendre.Fill(rule.Nodes[i], legendre);
            for (var n = 0; n < legendre.Length; n++)
            {
                weights[i] += rule.Weights[i] * (n + 0.5) * legendre[n] * moments[n];
            }
        }

        return weights;
    }

    /// <summary>A range's ends and the corners between them.</summary>
    private static IEnumerable<double> Breaks(ReliefProfile shape, double from, double to) =>
        [from, .. shape.Corners.Where(corner => corner > from && corner < to), to];

    // ∫ Pn(t) exp(iκt) dt = 2 iⁿ jn(κ).
    private static void AddCosine(CosineRelief cosine, double middle, double half, Span<double> moments)
    {
        var kappa = Math.Tau * half / cosine.Wavelength;
        var (before, bessel) = (Math.Cos(kappa) / kappa, Math.Sin(kappa) / kappa);
        for (var n = 0; n < moments.Length; n++)
        {
            moments[n] += 2 * half * bessel * cosine.HeightAt(middle + n * cosine.Wavelength / 4);
            (before, bessel) = (bessel, (2 * n + 1) / kappa * bessel - before);
        }
    }

    /// <summary>Adds ∫ height · Pn((x − middle)/half) dx over a panel that holds no corner.</summary>
    private static void AddPanel(ReliefProfile shape, double from, double to, double middle, double half, Span<double> moments)
    {
        var (centre, radius) = ((from + to) / 2, (to - from) / 2);
        if (shape is not PolylineRelief && radius > shape.SmoothLength(centre))
        {
            AddPanel(shape, from, centre, middle, half, moments);
            AddPanel(shape, centre, to, middle, half, moments);
            return;
        }

        var rule = GaussRule.Of(shape is PolylineRelief ? moments.Length / 2 + 1 : moments.Length + 4);
        Span<double> legendre = stackalloc double[moments.Length];
        for (var i = 0; i < rule.Count; i++)
        {
            var x = centre + radius * rule.Nodes[i];
            var weight = radius * rule.Weights[i] * shape.HeightAt(x);
            Legendre.Fill((x - middle) / half, legendre);
            for (var n = 0; n < legendre.Length; n++)
            {
                moments[n] += weight * legendre[n];
            }
        }
    }
}
