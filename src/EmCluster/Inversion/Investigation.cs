using System.Numerics;
using EmCluster.Inversion.Forward;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Inversion;

/// <summary>How deep the data see.</summary>
internal static class Investigation
{
    // Nearer to a grounded source than this many skin depths, E/H no longer depends on the frequency (the near field).
    private const double LeastInductionNumber = 3;

    // One skin depth, at the edge of the near field.
    private const double ShareOfOffset = 1 / LeastInductionNumber;

    /// <summary>
    /// The greatest depth below which scaling all resistivities by e would, to first order, move some prediction by its error times
    /// the rms, if that is over one; but no more than the <see cref="SoundedDepth"/>. Changes are not summed over the data.
    /// The depth is sought among the model's interfaces and <paramref name="moreTops"/>, and is no deeper than the last of them.
    /// </summary>
    public static double Depth(StationData data, Strata earth, double rms, double[] moreTops) =>
        Math.Min(FeltDepth(data, earth, rms, moreTops), SoundedDepth(data.Observations, earth, rms, moreTops));

    /// <summary>
    /// How deep a change of frequency still tells depths apart. A grounded source's near field feels ground as deep as its offset, but
    /// says the same at every frequency, and as much of the ground on the way as of that under the station. So this is the depth that
    /// plane waves would feel at the other frequencies. It is infinite if there are any data but such a source's ratios.
    /// </summary>
    public static double SoundedDepth(IReadOnlyList<Observation> observations, Strata earth, double rms, double[] moreTops)
    {
        if (!observations.All(datum => datum is { Ratio: not null, Reading.Source: GroundedWire or ElectricDipole }))
        {
            return double.PositiveInfinity;
        }

        var offsets = observations.Select(datum => datum.Reading!.Value)
            .Select(reading => HalfSpace.Distance(reading.Source, reading.Receiver.Location.OnFlatEarth)).ToList();
        List<Observation> waves = [.. observations.Select(datum => datum with { Reading = null })];
        var predicted = new SoundingResponse(waves, WavenumberGrid.Ladder[0]).Predict(earth);
        double SkinDepth(int i) => Math.Sqrt(2 * Math.Exp(predicted[i].Real) / waves[i].OmegaMu);
        List<Observation> far = [.. waves.Where((_, i) => offsets[i] >= LeastInductionNumber * SkinDepth(i))];
        var limit = ShareOfOffset * offsets.Max();
        return far.Count == 0 ? limit : Math.Min(limit, FeltDepth(new(far, WavenumberGrid.Ladder[0], false), earth, rms, moreTops));
    }

    private static double FeltDepth(StationData data, Strata earth, double rms, double[] moreTops)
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
