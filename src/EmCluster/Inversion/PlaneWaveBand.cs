using EmCluster.Surveys;

namespace EmCluster.Inversion;

/// <summary>
/// The one place that decides which frequencies of a controlled source a plane wave may model, from the curve alone. Near a
/// grounded source E and H stop depending on frequency, so the phase falls to zero and ρa rises as 1/f. A plane wave over a very
/// resistive basement looks the same, and is cut too: without the geometry the two cannot be told apart.
/// </summary>
internal static class PlaneWaveBand
{
    private const double NearPhase = 25;
    private const double NearSlope = -0.65;
    private const double LevelSlope = -0.3;

    // After this many points unlike it the near field is over, whatever higher frequencies do.
    private const int Lapse = 3;

    // Over a resistive basement the transition is abrupt, and ends soon above a notch in ρa. Without one it is long.
    private const double AboveNotch = 3;
    private const double AboveOnset = 17;
    private const double NotchDepth = 1.25;

    // A curve whose ln ρa typically lies this far off the line between its neighbours cannot be read alone.
    private const double Noisy = 0.12;
    private const int Witnesses = 7;

    /// <summary>
    /// The least frequency that a plane wave may model at each of the stations, in their order along a line, that read one source.
    /// A station is held to the median of the nearest clean curves as well as to its own, and a noisy one to that alone.
    /// </summary>
    public static double[] LeastFrequencies(IReadOnlyList<IEnumerable<SoundingValue>> stations)
    {
        var curves = stations.Select(values =>
            values.Where(value => value.Component is not (ImpedanceComponent.Xx or ImpedanceComponent.Yy))
            .GroupBy(value => value.Component).ToList()).ToList();
        var own = curves.ConvertAll(components => components.Select(LeastFrequency).DefaultIfEmpty().Max());
        var clean = Enumerable.Range(0, own.Count).Where(i => !curves[i].Exists(IsNoisy)).ToList();
        return clean.Count < Witnesses / 2 ? [.. own] : [.. own.Select((least, i) =>
        {
            var place = clean.BinarySearch(i);
            var first = Math.Clamp((place < 0 ? ~place : place) - Witnesses / 2, 0, Math.Max(0, clean.Count - Witnesses));
            var said = clean.Skip(first).Take(Witnesses).Select(other => own[other]).Order().ToList();
            return Math.Max(place < 0 && said[said.Count / 2] > 0 ? 0 : least, said[said.Count / 2]);
        })];
    }

    /// <summary>The least frequency that a plane wave may model, for one source and component; zero if no near field shows.</summary>
    public static double LeastFrequency(IEnumerable<SoundingValue> curve)
    {
        var values = curve.OrderBy(value => value.Frequency).ToList();
        var (votes, mostVotes, onset, noisy) = (0, 0, 0.0, IsNoisy(values));
        for (var i = 0; i < values.Count && (noisy || mostVotes < Lapse || votes > mostVotes - Lapse); i++)
        {
            // The near field is the stretch from the lowest frequency in which such points most outnumber the others.
            var slope = Slope(values, i);
            votes += slope < NearSlope || (Folded(values[i]) < NearPhase && !(slope > LevelSlope)) ? 1 : -1;
            (mostVotes, onset) = votes > 0 && votes >= mostVotes ? (votes, values[i].Frequency) : (mostVotes, onset);
        }

        onset = onset == 0 && EndsInTransition(values) ? values[0].Frequency / 2 : onset;
        return !noisy && Notch(values, onset) is { } notch ? AboveNotch * notch : AboveOnset * onset;
    }

    /// <summary>Whether a curve that is said to be of the natural field ends as only a nearby source is likely to make it.</summary>
    public static bool LooksNear(IEnumerable<SoundingValue> curve)
    {
        var values = curve.OrderBy(value => value.Frequency).ToList();
        return values.Count >= 8
            && Enumerable.Range(0, 5).Count(i => Math.Abs(Folded(values[i]) ?? 45) < 10 && Slope(values, i) < -0.8) >= 3;
    }

    private static bool IsNoisy(IEnumerable<SoundingValue> curve)
    {
        var points = curve.Where(value => value.RhoA is not null).DistinctBy(value => value.Frequency)
            .Select(value => (X: Math.Log(value.Frequency), Y: Math.Log(value.RhoA!.Value))).Order().ToList();
        var misses = points.Zip(points.Skip(1), points.Skip(2))
            .Select(three => three.Second.Y - double.Lerp(
                three.First.Y, three.Third.Y, (three.Second.X - three.First.X) / (three.Third.X - three.First.X)))
            .Select(Math.Abs).Order().ToList();
        return misses.Count > 0 && misses[misses.Count / 2] > Noisy;
    }

    /// <summary>Whether the band stops short of the near field, but with the phase already falling and ρa no longer doing so.</summary>
    private static bool EndsInTransition(List<SoundingValue> values) =>
        values.Find(value => value.Frequency > 3.9 * values[0].Frequency) is { } above
        && Folded(above) - Folded(values[0]) > 6 && Slope(values, 0) < 0.1;

    /// <summary>The frequency of the least ρa just above the near field, if ρa recovers from it.</summary>
    private static double? Notch(List<SoundingValue> values, double onset)
    {
        var lowest = values.Where(value => value.Frequency >= onset && value.Frequency <= 4.1 * onset)
            .MinBy(value => value.RhoA ?? double.MaxValue);
        var above = values.Where(value => value.Frequency > lowest?.Frequency && value.Frequency <= 4.1 * lowest.Frequency);
        return above.Any(value => value.RhoA > NotchDepth * lowest!.RhoA) ? lowest!.Frequency : null;
    }

    /// <summary>The phase in (−45°, 135°], whichever way the dipoles point.</summary>
    private static double? Folded(SoundingValue value) => value.Phase is { } phase ? 45 + Math.IEEERemainder(phase - 45, 180) : null;

    /// <summary>d ln ρa / d ln f over the octave above a point.</summary>
    private static double? Slope(List<SoundingValue> values, int i) =>
        values[i].RhoA is { } rho
            && values.Skip(i).FirstOrDefault(value => value.RhoA is not null && value.Frequency > 1.9 * values[i].Frequency) is { } above
            ? Math.Log(above.RhoA!.Value / rho) / Math.Log(above.Frequency / values[i].Frequency)
            : null;
}
