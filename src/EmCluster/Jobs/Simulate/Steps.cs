using EmCluster.Jobs.Readers;

namespace EmCluster.Jobs.Simulate;

/// <summary>Evenly spaced stations along a distance, from a <c>count</c> or a <c>spacing</c>.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Intervals">How many spacings make up the distance; not whole when the last station falls short of the end.</param>
internal readonly record struct Steps(int Count, double Intervals)
{
    /// <summary>How far short of a whole step a range may end, and still be taken to include it.</summary>
    public const double Slack = 1e-6;

    public static Steps Read(JobNode node, double distance)
    {
        if (distance == 0)
        {
            throw node.Fault("it ends where it starts", "Give different values for \"from\" and \"to\"");
        }

        if (node.Optional("spacing") is not { } spacing)
        {
            var count = node.Required("count", "21, or give a \"spacing\"").Integer(2, SurveyLimits.Receivers);
            return new(count, count - 1);
        }

        var intervals = distance / Bounds.Size.Of(spacing);
        return node.Optional("count") is not null ? throw spacing.Fault("there is a \"count\" too", "Keep one of the two")
            : intervals < SurveyLimits.Receivers ? new((int)(intervals + Slack) + 1, intervals)
            : throw spacing.Fault($"it gives {intervals + 1:n0} receivers", $"The limit is {SurveyLimits.Receivers:n0}; widen it");
    }

    /// <summary>1-based, and padded so that names sort in order.</summary>
    public static string Label(int index, int count) => $"{index + 1}".PadLeft(Math.Max(2, (int)Math.Log10(count) + 1), '0');

    /// <summary>A coordinate of one station, rid of rounding so that stations on a round number are exactly on it.</summary>
    public double Between(double from, double to, int index) => from == to ? from : Math.Round(from + (to - from) * index / Intervals, 7);
}
