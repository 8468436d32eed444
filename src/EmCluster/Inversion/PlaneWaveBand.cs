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

    // The transition zone, with its notch, reaches this far in frequency above the last point that looks like the near field.
    private const double Transition = 6;

    /// <summary>The least frequency that a plane wave may model, for one source and component; zero if no near field shows.</summary>
    public static double LeastFrequency(IEnumerable<SoundingValue> curve)
    {
        var values = curve.OrderBy(value => value.Frequency).ToList();
        var (votes, mostVotes, onset) = (0, 0, 0.0);
        for (var i = 0; i < values.Count; i++)
        {
            // The near field is the stretch from the lowest frequency in which such points most outnumber the others.
            votes += Folded(values[i]) < NearPhase || Slope(values, i) < NearSlope ? 1 : -1;
            (mostVotes, onset) = votes > 0 && votes >= mostVotes ? (votes, values[i].Frequency) : (mostVotes, onset);
        }

        return Transition * onset;
    }

    /// <summary>Whether a curve that is said to be of the natural field ends as only a nearby source is likely to make it.</summary>
    public static bool LooksNear(IEnumerable<SoundingValue> curve)
    {
        var values = curve.OrderBy(value => value.Frequency).ToList();
        return values.Count >= 8 && Enumerable.Range(0, 5).Count(i => Math.Abs(Folded(values[i]) ?? 45) < 10 && Slope(values, i) < -0.8) >= 3;
    }

    /// <summary>The phase in (−45°, 135°], whichever way the dipoles point.</summary>
    private static double? Folded(SoundingValue value) => value.Phase is { } phase ? 45 + Math.IEEERemainder(phase - 45, 180) : null;

    /// <summary>d ln ρa / d ln f over the octave above a point.</summary>
    private static double? Slope(List<SoundingValue> values, int i) =>
        values[i].RhoA is { } rho && values.Skip(i).FirstOrDefault(value => value.RhoA is not null && value.Frequency > 1.9 * values[i].Frequency) is { } above
            ? Math.Log(above.RhoA!.Value / rho) / Math.Log(above.Frequency / values[i].Frequency)
            : null;
}
