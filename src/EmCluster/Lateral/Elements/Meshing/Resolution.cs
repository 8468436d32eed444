namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>
/// Every choice of discretisation, from the number of digits wanted. One digit more improves each of them. The factors are those at
/// which about nine in ten random earths meet the tolerance on their first mesh; a second mesh costs twice the first.
/// </summary>
/// <param name="Digits">The error aimed at is ten to minus this.</param>
/// <param name="Shrink">A factor on the size of elements; the domain grows by its inverse.</param>
/// <param name="IsCheck">Whether it only serves to estimate the error of the next finer one.</param>
internal readonly record struct Resolution(int Digits, double Shrink = 1, bool IsCheck = false)
{
    private const int LeastDigits = 2;
    private const int MostDigits = Polynomials.MostDegree;

    public double Error => Math.Pow(10, -Digits);

    /// <summary>The number of e-folds after which a field or a spectrum is dropped.</summary>
    public double Decay => 5 - Math.Log(Error);

    /// <summary>A place is not resolved if the way round by it loses more e-folds than this.</summary>
    public double Invisible => Decay - 2;

    /// <summary>By how much elements lengthen per unit of distance from where they must be small.</summary>
    public double Growth => 0.9 * Math.Sqrt(Shrink);

    /// <summary>
    /// The same from a receiver, which reads the errors of the elements round it undamped, and from a source that shares its y, whose
    /// errors only the elements between the two damp.
    /// </summary>
    public double SiteGrowth => 0.7 * Growth;

    /// <summary>The same from a corner, where a ratio of about five between neighbours is best (Gui and Babuška 1986).</summary>
    public double CornerGrowth => 1.6 * Math.Sqrt(Shrink);

    /// <summary>The size of elements at sources and receivers, over the distance between them.</summary>
    public double PerOffset => 0.2 * Shrink;

    /// <summary>The size of elements on relief, over the length on which it changes.</summary>
    public double PerFeature => Shrink;

    /// <summary>The size of elements at a receiver, over the length on which structure makes the field change there.</summary>
    public double PerDetail => 0.22 * Shrink;

    /// <summary>The thickness of the first row in a conductor, over its skin depth.</summary>
    public double PerSkinDepth => 0.6 * Shrink;

    /// <summary>By how many skin depths that grows for each e-fold that the field has lost there and back.</summary>
    public double PerSkinDepthAndLoss => 0.3 * Shrink;

    /// <summary>The size of elements along a field's path through a conductor, over its skin depth.</summary>
    public double PerSkinDepthOnPath => 1.2 * Shrink;

    /// <summary>How far an element's outline may stray from a boundary, over the thickness of what lies beside it.</summary>
    public double PerThickness => Shrink * Math.Min(3 * Math.Pow(Error, 0.75), 0.05);

    /// <summary>The distance to the edge of the mesh, over the size of the survey.</summary>
    public double Padding => 0.5 / Math.Sqrt(Error) / Shrink;

    /// <summary>The step in the logarithm of the wavenumber.</summary>
    public double WavenumberStep => Math.Sqrt(Shrink) / (0.75 * Digits + 1.5);

    /// <summary>The wavenumber below which samples are evenly spaced, times the size of the survey.</summary>
    public double EvenWavenumber => 7 * Math.Sqrt(Error);

    public Resolution Coarser => this with { Digits = Digits - 1, IsCheck = true };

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
    /// The degree of an element that has only a share of the size that it might have, because the structure cut it smaller. Each
    /// degree then gains more than a digit. An answer keeps a degree more than its check everywhere, or its error would not show.
    /// </summary>
    /// <param name="share">The element's size over the largest allowed.</param>
    /// <param name="isRead">Whether a field is read in it, which converges at half the order of what an element passes on.</param>
    public int DegreeFor(double share, bool isRead)
    {
        var reserve = IsCheck ? 0 : 1;
        var digitsPerDegree = 1 + (isRead ? 1 : 2) * Math.Max(0, -Math.Log10(share));
        return Math.Max(1, (int)Math.Ceiling((Digits - reserve) / digitsPerDegree)) + reserve;
    }
}
