using EmCluster.Inversion;
using EmCluster.Inversion.Data;
using EmCluster.Surveys;
using MathNet.Numerics.Statistics;

namespace EmCluster.Jobs.Invert.Data;

/// <summary>What the review of the data found, in plain sentences.</summary>
internal static class ReviewFindings
{
    /// <summary>A station is called noisy if its median error of resistivity is over this, and its scatter is the reason.</summary>
    private const double NoisyError = 0.15;

    public static IEnumerable<string> Sentences(IReadOnlyList<Sounding> soundings, Mains? mains, IReadOnlyList<Station> unjudged)
    {
        if (LeftOut(soundings, DataReason.Mains) is var (hum, humming, _))
        {
            var frequencies = string.Join(", ", mains!.Disturbed.Select(frequency => $"{frequency:g4}"));
            yield return $"The {mains.Frequency} Hz mains spoils {frequencies} Hz at {humming}: {hum} left out.";
        }

        if (LeftOut(soundings, DataReason.Spike) is var (spikes, spiked, _))
        {
            yield return $"Spikes lie far off the curves of {spiked}: {spikes} left out.";
        }

        if (LeftOut(soundings, DataReason.RollOff) is var (lagging, lagged, onset))
        {
            yield return $"The phase rolls off from about {onset:g4} Hz at {lagged}, as it does with poor electrode contacts "
                + $"and long cables: {lagging} left out.";
        }

        if (LeftOut(soundings, DataReason.OutOfQuadrant) is var (twisted, stretch, _))
        {
            yield return $"At {stretch} the phases are out of quadrant, as over three-dimensional ground or near a fence or a pipeline. "
                + $"No layered or two-dimensional earth can fit them: {twisted} left out.";
        }

        if (soundings.Where(IsNoisy).ToList() is [_, ..] noisy)
        {
            yield return $"At {List(noisy)} the curves scatter by more than their stated errors, "
                + $"which were raised to about {100 * noisy.Select(MedianError).Median():0} % of the resistivity.";
        }

        if (soundings.Where(IsMostlyLost).ToList() is [_, ..] thinned)
        {
            yield return $"At {List(thinned)} more than half of the values are left out, so a good fit there says little.";
        }

        if (unjudged.Count > 0)
        {
            yield return $"At {Station.List(unjudged)} some data keep their stated errors: scatter is found only for resistivity "
                + $"and phase, on curves of {SmoothCurve.LeastFrequencies} to {CurveReview.MostValues} frequencies.";
        }
    }

    /// <summary>How many values are left out for a reason, where, and the stations' median least frequency; null if none is.</summary>
    private static (string Values, string Stations, double Onset)? LeftOut(IReadOnlyList<Sounding> soundings, DataReason reason)
    {
        List<ReviewedValue> Of(Sounding sounding) => [.. sounding.Review.Where(review => !review.IsUsed && review.Reason == reason)];
        var struck = soundings.Where(sounding => Of(sounding).Count > 0).ToList();
        var count = struck.Sum(sounding => Of(sounding).Count);
        var onsets = struck.Select(sounding => Of(sounding).Min(review => review.Value.Frequency)).Order().ToList();
        return count == 0 ? null : (count == 1 ? "1 value was" : $"{count:n0} values were", List(struck), onsets[onsets.Count / 2]);
    }

    private static string List(List<Sounding> soundings) => Station.List(soundings.ConvertAll(sounding => sounding.Station));

    private static double MedianError(Sounding sounding) =>
        sounding.Review.Where(review => review.IsUsed)
            .Select(review => review.Value.RhoAError / review.Value.RhoA).OfType<double>().Median();

    private static bool IsNoisy(Sounding sounding) =>
        2 * sounding.Review.Count(review => review is { IsUsed: true, Reason: DataReason.Scatter }) > sounding.Observations.Count
        && MedianError(sounding) > NoisyError;

    /// <summary>The near field has a warning of its own.</summary>
    private static bool IsMostlyLost(Sounding sounding) => sounding.Fault is null
        && sounding.Review.Count(review => !review.IsUsed && review.Reason != DataReason.NearField) > sounding.Observations.Count;
}
