using EmCluster.Numerics;

namespace EmCluster.Gds;

/// <summary>Which of the models that fit the data is built.</summary>
public enum CurrentNorm
{
    /// <summary>The least depth-weighted sum of currents that all flow one way, within a budget on the summed misfit.</summary>
    L1,

    /// <summary>The least depth-weighted sum of squares. It finds where currents are along the profile, but not their depth.</summary>
    L2,

    /// <summary>As <see cref="L1"/>, but with every datum within its error, as in Stinson (1981). Noisy data seldom allow that.</summary>
    L1Boxes,
}

/// <summary>The choices of an inversion for currents.</summary>
public sealed record ImagingOptions
{
    /// <summary>Where currents may flow; null for <see cref="CurrentRegion.Around"/>.</summary>
    public CurrentRegion? Region { get; init; }

    /// <summary>Which model is built.</summary>
    public CurrentNorm Norm { get; init; }

    /// <summary>The exponent α, from 0 to 10, of the weight z^−α. From 0.5 to 2 works.</summary>
    public double DepthWeight { get; init => field = Require.Between(value, 0, 10, nameof(DepthWeight)); } = 1;
}
