using System.Numerics;
using EmCluster.Inversion.Forward;

namespace EmCluster.Inversion;

/// <summary>How deep the data see.</summary>
internal static class Investigation
{
    private const double NoticedChange = 2;

    /// <summary>
    /// The greatest depth below which scaling all resistivities by e would change the predictions, to first order, by two errors
    /// (χ² by 4). It is sought among the model's interfaces and <paramref name="moreTops"/>, and is no deeper than the last of them.
    /// </summary>
    public static double Depth(StationData data, Strata earth, double[] moreTops)
    {
        double[] tops = [.. earth.Tops().Union(moreTops).Order()];
        var count = data.Observations.Count;
        var (derivatives, change) = (new Complex[count * tops.Length], new Complex[count]);
        data.Response.Predict(earth.Resampled(tops), Derivatives.Resistivities, new Complex[count], derivatives);
        var deeper = 0.0;
        for (var j = tops.Length - 1; j >= 0; j--)
        {
            var squares = 0.0;
            for (var i = 0; i < count; i++)
            {
                change[i] += data.Observations[i].Weighted(derivatives[j * count + i]);
                squares += change[i].Real * change[i].Real + change[i].Imaginary * change[i].Imaginary;
            }

            var size = Math.Sqrt(squares);
            if (size >= NoticedChange)
            {
                return j == tops.Length - 1 ? tops[j] : double.Lerp(tops[j], tops[j + 1], (size - NoticedChange) / (size - deeper));
            }

            deeper = size;
        }

        return 0;
    }
}
