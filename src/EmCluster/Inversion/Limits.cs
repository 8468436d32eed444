using EmCluster.Numerics;

namespace EmCluster.Inversion;

/// <summary>The values that a resistivity or a thickness may take.</summary>
public sealed record Limits
{
    /// <summary>Creates the range; equal ends fix the value.</summary>
    public Limits(double least, double most) =>
        (Least, Most) = (Require.PositiveFinite(least), Require.Between(most, least, double.MaxValue));

    /// <summary>The least value.</summary>
    public double Least { get; }

    /// <summary>The greatest value.</summary>
    public double Most { get; }

    internal (double Least, double Most) Logarithms => (Math.Log(Least), Math.Log(Most));
}

/// <summary>What is known of one layer; null leaves a value free.</summary>
public sealed record LayerLimits
{
    /// <summary>In Ω·m.</summary>
    public Limits? Resistivity { get; init; }

    /// <summary>In m.</summary>
    public Limits? Thickness { get; init; }
}
