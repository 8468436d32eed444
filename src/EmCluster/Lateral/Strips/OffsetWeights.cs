using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Strips;

/// <summary>
/// The weights that take spectra across the strike to the nodes of a <see cref="StripTable"/>. They are the same for every table
/// of one clearance, and a band that needs fewer wavenumbers takes the upper ones. They belong to one thread.
/// </summary>
internal sealed class OffsetWeights(FourierFilter filter, double clearance, double step)
{
    private readonly List<(double[] Even, double[] Odd)> nodes = [];

    public FourierFilter Filter => filter;

    /// <summary>The weights of all the filter's samples at a node, counted from no offset outwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[] Even, double[] Odd) At(int node)
    {
        while (nodes.Count <= node)
        {
            var offset = clearance * Math.Sinh(nodes.Count * step);
            var prepared = filter.Prepare(offset);
            var (even, odd) = (new double[filter.Count * ComplexVector.Lanes], new double[filter.Count * ComplexVector.Lanes]);
            for (var vector = 0; vector < filter.Count; vector++)
            {
                var weights = filter.Weights(vector, offset, prepared);
                weights.Even.CopyTo(even, vector * ComplexVector.Lanes);
                weights.Odd.CopyTo(odd, vector * ComplexVector.Lanes);
            }

            nodes.Add((even, odd));
        }

        return nodes[node];
    }
}
