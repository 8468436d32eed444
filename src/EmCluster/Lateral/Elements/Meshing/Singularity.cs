namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>A wedge of one material at a junction: its angle in radians, and its conductivity or permeability, which may be zero.</summary>
internal readonly record struct Wedge(double Angle, double Coefficient);

/// <summary>
/// The potential near a junction of wedges goes as r^λ (Meixner 1972, IEEE Trans. Antennas Propag. 20, 442). A smooth field has λ = 1.
/// </summary>
/// <param name="Exponent">The least λ.</param>
/// <param name="Strength">How far from 1 the two least λ are, at most ½; the part that no polynomial follows is about that large.</param>
internal readonly record struct Singularity(double Exponent, double Strength)
{
    /// <summary>A chequerboard's exponent tends to zero with its contrast, and no grading follows that.</summary>
    private const double LeastExponent = 0.25;

    private const double Step = 0.125;
    private const double MostExponent = 1.5;

    public static Singularity None { get; } = new(1, 0);

    /// <summary>That of wedges that go once round a junction, of which one at most has a coefficient of zero.</summary>
    public static Singularity Of(IReadOnlyList<Wedge> wedges)
    {
        var insulator = wedges.Index().FirstOrDefault(entry => entry.Item.Coefficient == 0, (-1, default)).Index;
        if (insulator >= 0)
        {
            // No current leaves through either end.
            Wedge[] open = [.. wedges.Skip(insulator + 1), .. wedges.Take(insulator)];
            var root = FirstRoot(lambda => Transfer(open, lambda).FluxPerPotential, LeastExponent);
            return new(root, Math.Min(Math.Abs(1 - root), 0.5));
        }

        // The potential comes back to itself where the trace is 2, which is so on each side of the trace's first peak.
        Wedge[] closed = [.. wedges];
        double Excess(double lambda) => Transfer(closed, lambda).Trace - 2;
        var peak = Peak(Excess);
        var first = Excess(peak) <= 0 ? peak : Bisect(Excess, Math.Max(peak / 2, peak - 0.5), peak);
        var second = Excess(peak) <= 0 ? peak : FirstRoot(lambda => -Excess(lambda), peak);
        return new(Math.Max(first, LeastExponent), Math.Min(Math.Max(Math.Abs(1 - first), Math.Abs(second - 1)), 0.5));
    }

    /// <summary>Carries the potential and the current round the junction through all the wedges.</summary>
    private static (double Trace, double FluxPerPotential) Transfer(Wedge[] wedges, double lambda)
    {
        double a = 1, b = 0, c = 0, d = 1;
        foreach (var (angle, coefficient) in wedges)
        {
            var (sin, cos) = Math.SinCos(lambda * angle);
            (a, c) = (cos * a + sin / coefficient * c, cos * c - sin * coefficient * a);
            (b, d) = (cos * b + sin / coefficient * d, cos * d - sin * coefficient * b);
        }

        return (a + d, c);
    }

    /// <summary>Where a function first stops being negative.</summary>
    private static double FirstRoot(Func<double, double> function, double from)
    {
        if (function(from) >= 0)
        {
            return from;
        }

        while (from < MostExponent && function(from + Step) < 0)
        {
            from += Step;
        }

        return from < MostExponent ? Bisect(function, from, from + Step) : MostExponent;
    }

    private static double Bisect(Func<double, double> function, double negative, double positive)
    {
        while (Math.Abs(positive - negative) > 1e-4)
        {
            var middle = (negative + positive) / 2;
            (negative, positive) = function(middle) < 0 ? (middle, positive) : (negative, middle);
        }

        return (negative + positive) / 2;
    }

    private static double Peak(Func<double, double> function)
    {
        var lambda = Step;
        while (lambda < MostExponent && function(lambda + Step) < function(lambda))
        {
            lambda += Step;
        }

        while (lambda < MostExponent && function(lambda + Step) > function(lambda))
        {
            lambda += Step;
        }

        const double Nudge = 1e-5;
        return Bisect(at => function(at - Nudge) - function(at + Nudge), lambda - Step, lambda + Step);
    }
}
