namespace EmCluster.Inversion;

/// <summary>A model that a search ended on.</summary>
/// <param name="Model">The model.</param>
/// <param name="Iterations">The steps that led to it.</param>
internal sealed record Estimate(StationModel Model, int Iterations)
{
    /// <summary>For few layers, the standard deviation of each ln ρ and then each ln h.</summary>
    public double[] Errors { get; init; } = [];

    /// <summary>For fitted layers, the correlations of the same, by rows.</summary>
    public double[] Correlations { get; init; } = [];

    /// <summary>For stripped layers, how many times the data's errors had grown when each was read.</summary>
    public double[] Amplifications { get; init; } = [];
}
