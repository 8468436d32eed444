using System.Numerics;
using EmCluster.Inversion.Forward;

namespace EmCluster.Inversion;

/// <summary>How deep the data see.</summary>
internal static class Investigation
{
    /// <summary>
    /// The greatest depth below which scaling all resistivities by e would, to first order, move some prediction by its error times
    /// the rms, if that is over one. Changes are not summed over the data, since the near field says the same thing many times.
    /// The depth is sought among the model's interfaces and <paramref name="moreTops"/>, and is no deeper than the last of them.
    /// </summary>
    public static double Depth(StationData data, Strata earth, double rms, double[] moreTops)
    {
        double[] tops = [.. earth.Tops().Union(moreTops).Order()];
        var count = data.Observations.Count;
        var (derivatives, change) = (new Complex[count * tops.Length], new Complex[count]);
        data.Response.Predict(earth.Resampled(tops), Derivatives.Resistivities, new Complex[count], derivatives);
        var (noticed, deeper) = (Math.Max(1, rms), 0.0);
        for (var j = tops.Length - 1; j >= 0; j--)
        {
            var size = 0.0;
            for (var i = 0; i < count; i++)
            {
                change[i] += data.Observations[i].Weighted(derivatives[j * count + i]);
                size = Math.Max(size, change[i].Magnitude);
            }

            if (size >= noticed)
            {
                return j == tops.Length - 1 ? tops[j] : double.Lerp(tops[j], tops[j + 1], (size - noticed) / (size - deeper));
            }

            deeper = size;
        }

        return 0;
    }
}
