using EmCluster.Surveys;

namespace EmCluster.Inversion.Data;

/// <summary>One station's values of one source and component, and whether that source is a transmitter.</summary>
internal sealed record MeasuredCurve(IReadOnlyList<SoundingValue> Values, bool IsControlled);

/// <summary>The automatic review of a survey's curves. Each is judged alone; the survey only adds what is common to many.</summary>
/// <param name="Curves">For each curve, the review of each value; null for one that cannot be judged.</param>
/// <param name="Mains">The mains, if spikes gather at its harmonics.</param>
internal sealed record SurveyReview(IReadOnlyList<ReviewedValue[]?> Curves, Mains? Mains)
{
    /// <summary>A roll-off is common if it is proven at this many curves, and at this share of them.</summary>
    private const int LeastRollOffs = 3;
    private const double LeastShareOfRollOffs = 0.05;

    public static SurveyReview Of(IReadOnlyList<MeasuredCurve> curves, ErrorFloor floor)
    {
        var reviews = curves.Select(curve => CurveReview.CanJudge(curve.Values) ? new CurveReview(curve.Values, curve.IsControlled) : null)
            .ToList();
        var rollOffs = reviews.Count(review => review?.HasRollOff == true);
        var isRollOffCommon = rollOffs >= Math.Max(LeastRollOffs, LeastShareOfRollOffs * curves.Count);
        var decided = reviews.ConvertAll(review => review?.Decide(floor, isRollOffCommon));
        var mains = Mains.Find(decided.SelectMany(values => values ?? []));
        return new(decided.ConvertAll(values => values?.Select(Named).ToArray()), mains);

        ReviewedValue Named(ReviewedValue value) =>
            value.Reason == DataReason.Spike && mains?.Disturbed.Contains(value.Value.Frequency) == true
                ? value.LeftOut(DataReason.Mains)
                : value;
    }
}
