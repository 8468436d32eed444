namespace EmCluster.Lateral.Elements;

/// <summary>Every choice of discretisation, from the number of digits wanted. One digit more improves each of them.</summary>
/// <param name="Digits">The error aimed at is ten to minus this.</param>
/// <param name="Shrink">A factor on the size of elements; the domain grows by its inverse.</param>
internal readonly record struct Resolution(int Digits, double Shrink = 1)
{
    private const int LeastDigits = 2;
    private const int MostDigits = 8;

    public int Degree => Digits;

    public double Error => Math.Pow(10, -Digits);

    /// <summary>The number of e-folds after which a field or a spectrum is dropped.</summary>
    public double Decay => 5 - Math.Log(Error);

    /// <summary>By how much elements lengthen per unit of distance from where they must be small.</summary>
    public double Growth => 1.1 * Math.Sqrt(Shrink);

    /// <summary>The same from a corner, where a ratio of about five between neighbours is best (Gui and Babuška 1986).</summary>
    public double CornerGrowth => 1.6 * Math.Sqrt(Shrink);

    /// <summary>The size of elements at sources and receivers, over the distance between them.</summary>
    public double PerOffset => 0.2 * Shrink;

    /// <summary>The size of elements on relief, over the length on which it changes.</summary>
    public double PerFeature => Shrink;

    /// <summary>The size of elements at a receiver, over the length on which structure makes the field change there.</summary>
    public double PerDetail => 0.28 * Shrink;

    /// <summary>The thickness of the first row in a conductor, over its skin depth.</summary>
    public double PerSkinDepth => 0.6 * Shrink;

    /// <summary>The distance to the edge of the mesh, over the size of the survey.</summary>
    public double Padding => 0.5 / Math.Sqrt(Error) / Shrink;

    /// <summary>The step in the logarithm of the wavenumber.</summary>
    public double WavenumberStep => Math.Sqrt(Shrink) / (0.75 * Digits + 1.5);

    /// <summary>The wavenumber below which samples are evenly spaced, times the size of the survey.</summary>
    public double EvenWavenumber => 7 * Math.Sqrt(Error);

    public Resolution Coarser => this with { Digits = Digits - 1 };

    /// <summary>
    /// The resolution for a problem's answer, whose <see cref="Coarser"/> should just meet the tolerance, and then ever cheaper
    /// ones in case it is too large. Most misses are slight, so the first refinement only shrinks the elements.
    /// </summary>
    public static Resolution[] For(AnomalyProblem problem)
    {
        var least = LeastDigits + 1;
        var asked = Math.Clamp((int)Math.Ceiling(0.8 - Math.Log10(problem.Tolerance)), least, MostDigits);
        var refined = Enumerable.Range(0, problem.Refinement + 1).Reverse().SelectMany(round =>
        {
            var (digits, shrink) = (Math.Min(asked + Math.Max(0, round - 1), MostDigits), Math.Pow(0.7, (round + 1) / 2));
            return new Resolution[] { new(digits, shrink), new(asked, shrink) };
        });
        return [.. refined.Union(Enumerable.Range(least, asked - least).Reverse().Select(digits => new Resolution(digits)))];
    }

    /// <summary>
    /// The size of elements at a corner that turns by an angle, over its distance from the survey. The potential there
    /// goes as r^λ with λ ≥ π/(π + angle), and the error that this spreads as the size to the power 2λ.
    /// </summary>
    public double PerCornerDistance(double angle) => 5 * Shrink * Math.Pow(Error, (1 + angle / Math.PI) / 2) / angle;
}
