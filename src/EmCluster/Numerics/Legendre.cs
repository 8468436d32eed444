namespace EmCluster.Numerics;

/// <summary>Legendre's polynomials.</summary>
internal static class Legendre
{
    /// <summary>P₀(t), P₁(t), and so on, as many as there is room for.</summary>
    public static void Fill(double t, Span<double> values)
    {
        var (before, now) = (0.0, 1.0);
        for (var n = 0; n < values.Length; n++)
        {
            values[n] = now;
            (before, now) = (now, ((2 * n + 1) * t * now - n * before) / (n + 1));
        }
    }
}
