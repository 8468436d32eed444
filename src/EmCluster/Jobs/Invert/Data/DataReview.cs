using EmCluster.Inversion;
using EmCluster.Inversion.Data;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert.Data;

/// <summary>Applies a job's <c>errors</c> and <c>edits</c> to its soundings, before any kind of model sees them.</summary>
/// <param name="Soundings">The soundings as they are to be fitted.</param>
/// <param name="Warnings">What was left out or given a larger error, and why.</param>
internal sealed record DataReview(IReadOnlyList<Sounding> Soundings, IReadOnlyList<string> Warnings)
{
    /// <summary>A curve takes a few milliseconds, on every node that reads the job.</summary>
    private const int MostCurves = 10_000;

    public static IReadOnlyList<string> Keys { get; } = ["errors", "edits"];

    public static DataReview Of(JobNode root, IReadOnlyList<Sounding> soundings, ErrorFloor floor)
    {
        var usesScatter = root.Optional("errors")?.Choice(("stated", false), ("scatter", true)) ?? false;
        var edits = root.Optional("edits") is { } path ? Edits.Read(path.File()) : null;
        if (!usesScatter && edits is null)
        {
            return new([.. soundings.Select(sounding => sounding with { Review = AsStated(sounding, floor) })], []);
        }

        var reviews = soundings.Select(sounding => AsStated(sounding, floor).ToArray()).ToList();
        var (mains, unjudged) = usesScatter ? JudgeScatter(root.Optional("errors")!, soundings, reviews, floor) : (null, []);
        List<Sounding> reviewed =
        [
            .. soundings.Zip(reviews, (sounding, values) =>
                Rebuilt(sounding, edits is null ? values : Array.ConvertAll(values, value => edits.Apply(sounding.Station, value)), floor)),
        ];
        return new(reviewed, [.. ReviewFindings.Sentences(reviewed, mains, unjudged), .. edits?.Warnings() ?? []]);
    }

    /// <summary>A sounding's ratios and then its near field, with the errors of their file and the floor.</summary>
    private static IEnumerable<ReviewedValue> AsStated(Sounding sounding, ErrorFloor floor) =>
        Ratios(sounding).Select(datum => new ReviewedValue(datum.Ratio!))
            .Concat(sounding.NearField.Select(value => new ReviewedValue(value).LeftOut(DataReason.NearField)))
            .Select(review => review.WithErrors(floor.RhoA, floor.Phase, review.Reason));

    private static IEnumerable<Observation> Ratios(Sounding sounding) => sounding.Observations.Where(datum => datum.Ratio is not null);

    /// <summary>Replaces the reviews, and returns the mains and the stations that have data whose scatter cannot be judged.</summary>
    private static (Mains? Mains, List<Station> Unjudged) JudgeScatter(
        JobNode key, IReadOnlyList<Sounding> soundings, List<ReviewedValue[]> reviews, ErrorFloor floor)
    {
        var places = new List<(int Station, int[] Values)>();
        var curves = new List<MeasuredCurve>();
        foreach (var (station, sounding) in soundings.Index())
        {
            // The near field is part of the curve, even where it is not fitted.
            List<(SoundingValue Value, bool IsPlaced)> stated =
            [
                .. Ratios(sounding).Select(datum => (datum.Ratio!, datum.Reading is not null)),
                .. sounding.NearField.Select(value => (value, false)),
            ];
            foreach (var curve in stated.Index().GroupBy(entry => (entry.Item.Value.Source, entry.Item.Value.Component)))
            {
                var isControlled = curve.First().Item is var (first, isPlaced)
                    && (isPlaced || DataTable.SourceOf(sounding.Station, first) is not null);
                places.Add((station, [.. curve.Select(entry => entry.Index)]));
                curves.Add(new([.. curve.Select(entry => entry.Item.Value)], isControlled));
            }
        }

        if (curves.Count > MostCurves)
        {
            throw key.Fault($"the data have {curves.Count:n0} curves", $"The limit for \"scatter\" is {MostCurves:n0}; split the job");
        }

        var survey = SurveyReview.Of(curves, floor);
        var unjudged = soundings.Select(sounding => sounding.Observations.Any(datum => datum.Ratio is null)).ToArray();
        foreach (var ((station, indices), judged) in places.Zip(survey.Curves))
        {
            unjudged[station] |= judged is null;
            foreach (var (i, review) in indices.Zip(judged ?? []))
            {
                reviews[station][i] = reviews[station][i].IsUsed ? review : review.LeftOut(DataReason.NearField);
            }
        }

        return (survey.Mains, [.. soundings.Where((_, i) => unjudged[i]).Select(sounding => sounding.Station)]);
    }

    private static Sounding Rebuilt(Sounding sounding, ReviewedValue[] reviews, ErrorFloor floor)
    {
        var readings = Ratios(sounding).Select(datum => datum.Reading).ToList();
        List<Observation> observations =
        [
            .. from entry in reviews.Index()
               where entry.Item.IsUsed
               select Observation.Of(entry.Item.Value, readings.ElementAtOrDefault(entry.Index), floor),
            .. sounding.Observations.Where(datum => datum.Ratio is null),
        ];
        var isEmptied = observations.Count == 0 && sounding.Observations.Count > 0;
        var cause = reviews.Any(review => review.Reason == DataReason.OutOfQuadrant)
            ? "its phases are out of quadrant, and no layered or two-dimensional earth can fit them"
            : "all of its values are left out; data.csv says why";
        return sounding with
        {
            Observations = observations,
            NearField = [.. reviews.Skip(readings.Count).Where(review => !review.IsUsed).Select(review => review.Value)],
            Review = reviews,
            Fault = sounding.Fault ?? (isEmptied ? cause : null),
        };
    }
}
