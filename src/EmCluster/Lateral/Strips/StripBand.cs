using System.Runtime.Intrinsics;
using EmCluster.Layered;

namespace EmCluster.Lateral.Strips;

/// <summary>Eight wavenumbers along the strike.</summary>
/// <param name="Stack">The flat earth.</param>
/// <param name="Accuracy">The discretisation.</param>
/// <param name="Ky">The wavenumbers, in rad/m, ascending.</param>
/// <param name="Reach">The offset across the strike, in m, beyond which fields no longer count.</param>
/// <param name="LeastKx">The wavenumber across the strike, in rad/m, below which spectra are as good as constant.</param>
internal sealed record StripBand(LayerStack Stack, StripAccuracy Accuracy, Vector512<double> Ky, double Reach, double LeastKx)
{
    // Buried receivers may each have a depth of their own.
    private const int MostKept = 16;

    /// <summary>Weights by clearance and greatest wavenumber. A band takes them over from the one before, which needed more.</summary>
    public Dictionary<(double, double), OffsetWeights> Weights { get; init; } = [];

    /// <summary>The weights between two depths, and the first vector of their samples that this band needs.</summary>
    public (OffsetWeights Weights, int FirstVector) WeightsBetween(double fromZ, double toZ)
    {
        var clearance = Accuracy.Clearance(fromZ, toZ);
        var least = Math.Min(LeastKx, Accuracy.LeastShare / clearance);
        var greatest = Accuracy.GreatestWavenumber(clearance, Accuracy.Attenuation(fromZ, toZ));
        if (!Weights.TryGetValue((clearance, greatest), out var weights) || weights.Filter.VectorBelow(least) < 0)
        {
            weights = new(new(Accuracy.BandwidthX, least, greatest), clearance, Accuracy.TableStep);
            if (Weights.Count < MostKept)
            {
                Weights[(clearance, greatest)] = weights;
            }
        }

        return (weights, Math.Max(0, weights.Filter.VectorBelow(least)));
    }
}
