using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

internal static class SurveySize
{
    /// <summary>The receivers that read some source; those that several share come once.</summary>
    public static IEnumerable<Receiver> UsedReceivers(this Survey survey) =>
        survey.Sources.Select(survey.ReceiversOf).Distinct().SelectMany(list => list);

    public static long ReadingCount(this Survey survey) =>
        survey.Sources.Sum(source => (long)survey.ReceiversOf(source).Length) * survey.Frequencies.Length;
}
