using EmCluster.Surveys;

namespace EmCluster.Inversion.Data;

/// <summary>Decides which values of a curve to leave out, and what errors the others have.</summary>
internal sealed class CurveReview
{
    /// <summary>The work on a curve goes as the square of its length.</summary>
    public const int MostValues = 500;

    /// <summary>In Hz. Even 100 kΩ of contact and 1 nF of cable lag by only a few degrees far below this.</summary>
    private const double LeastRollOffFrequency = 500;

    /// <summary>In degrees, the least lag at the highest frequency that is called a roll-off.</summary>
    private const double LeastLag = 6;

    /// <summary>In its own errors, the lag that proves a roll-off, and that which is believed where other stations have one.</summary>
    private const double ProvenLag = 2.5;
    private const double LikelyLag = 1.3;

    /// <summary>In degrees. A smaller lag becomes the phase's error; a larger one would bias the fit.</summary>
    private const double MostLag = 8;

    /// <summary>A value that is no spike still has an error of at least its distance from the curve over this.</summary>
    private const double MostErrorsOff = 2.5;

    /// <summary>In degrees: how far a natural field's phase may leave its quadrant, as that of TE does near a coast.</summary>
    private const double QuadrantMargin = 10;

    private const int LeastRunOutOfQuadrant = 3;

    private readonly int[] order;
    private readonly SoundingValue[] values;
    private readonly CurveSample[] samples;
    private readonly bool isControlled;
    private readonly bool isTwisted;
    private readonly bool isOrdinary;
    private readonly SmoothCurve? lagging;

    /// <param name="given">One station's values of one source and component, with the errors that the file states.</param>
    /// <param name="isControlled">Whether the source is a transmitter.</param>
    public CurveReview(IReadOnlyList<SoundingValue> given, bool isControlled)
    {
        this.isControlled = isControlled;
        order = [.. Enumerable.Range(0, given.Count).OrderBy(i => given[i].Frequency)];
        values = Array.ConvertAll(order, i => given[i]);
        samples = Array.ConvertAll(values, CurveSample.Of);
        var polarity = Polarity.Mend(new Station("curve") { IsControlledSource = isControlled, Values = [.. values] }).Faults;
        isTwisted = polarity == PolarityFaults.Unexplained;
        isOrdinary = polarity == PolarityFaults.None && values[0].Component is not (ImpedanceComponent.Xx or ImpedanceComponent.Yy);
        if (isOrdinary && values[^1].Frequency >= LeastRollOffFrequency && samples.Any(sample => sample.HasPhase))
        {
            lagging = new(samples, new(samples, isControlled, hasRollOff: true), hasFreePhase: false);
        }
    }

    /// <summary>Whether this curve alone proves that the instrument's phase lags at high frequency.</summary>
    public bool HasRollOff => Lags(ProvenLag) || FilterLag() > 0;

    public static bool CanJudge(IReadOnlyList<SoundingValue> values) =>
        values.Count <= MostValues && values.DistinctBy(value => value.Frequency).Count() >= SmoothCurve.LeastFrequencies;

    /// <summary>The review of each value, in the order given.</summary>
    /// <param name="floor">The least errors.</param>
    /// <param name="isRollOffCommon">Whether other stations have a roll-off, which makes one here likelier.</param>
    public ReviewedValue[] Decide(ErrorFloor floor, bool isRollOffCommon)
    {
        var curve = HasRollOff || (isRollOffCommon && Lags(LikelyLag))
            ? lagging!
            : new(samples, new(samples, isControlled, hasRollOff: false), hasFreePhase: !isOrdinary);
        var filter = Math.Tan(double.DegreesToRadians(FilterLag())) / values[^1].Frequency;
        var reviews = new ReviewedValue[values.Length];
        for (var i = 0; i < reviews.Length; i++)
        {
            var lag = curve.LagAt(i).Lag + double.RadiansToDegrees(Math.Atan(filter * values[i].Frequency));
            var scatter = Math.Max(curve.ScatterAt(i), curve.IsSpike(i) ? 0 : curve.DistanceAt(i) / MostErrorsOff);
            var review = new ReviewedValue(values[i])
                .WithErrors(floor.RhoA, floor.Phase, DataReason.None)
                .WithErrors(2 * scatter, double.RadiansToDegrees(scatter), DataReason.Scatter);
            reviews[i] = isTwisted ? review.LeftOut(DataReason.OutOfQuadrant)
                : lag > MostLag ? review.LeftOut(DataReason.RollOff)
                : curve.IsSpike(i) ? review.LeftOut(DataReason.Spike)
                : review.WithErrors(0, lag, DataReason.RollOff);
        }

        if (isOrdinary && !isControlled)
        {
            LeaveOutRunsOutOfQuadrant(reviews);
        }

        Array.Sort([.. order], reviews);
        return reviews;
    }

    /// <summary>The measured phases are the evidence, since a causal curve cannot follow such a run.</summary>
    private void LeaveOutRunsOutOfQuadrant(ReviewedValue[] reviews)
    {
        var start = 0;
        for (var end = 0; end <= reviews.Length; end++)
        {
            if (end < reviews.Length && IsOut(end))
            {
                continue;
            }

            for (var i = start; i < end && end - start >= LeastRunOutOfQuadrant; i++)
            {
                reviews[i] = reviews[i].Reason == DataReason.RollOff ? reviews[i] : reviews[i].LeftOut(DataReason.OutOfQuadrant);
            }

            start = end + 1;
        }

        bool IsOut(int i) =>
            Math.Abs(CurveSample.PhaseInFirstQuadrant(values[i]) - 45) > 45 + Math.Max(QuadrantMargin, values[i].PhaseError ?? 0);
    }

    private bool Lags(double errors) => lagging?.LagAt(values.Length - 1) is var (lag, error) && lag > Math.Max(LeastLag, errors * error);

    /// <summary>
    /// A low-pass filter lowers the resistivity along with the phase, and so looks like a conductive skin, until the phase falls
    /// through zero. Then this is its lag at the highest frequency, in degrees: the part of the last decade's fall that is unexplained.
    /// </summary>
    private double FilterLag()
    {
        const double LeastFall = 10;
        const double MostFall = 65;
        if (lagging?.PhaseAt(values.Length - 1) is not < 0)
        {
            return 0;
        }

        var decade = Enumerable.Range(0, values.Length).Where(i => values[i].Frequency >= values[^1].Frequency / 10);
        var fall = decade.Max(WithoutLag) - WithoutLag(values.Length - 1);
        return fall < LeastFall ? 0 : Math.Min(fall, MostFall);

        double WithoutLag(int i) => lagging.PhaseAt(i) + lagging.LagAt(i).Lag;
    }
}
