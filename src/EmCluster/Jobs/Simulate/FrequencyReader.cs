using System.Globalization;
using System.Text.Json;
using EmCluster.Jobs.Readers;

namespace EmCluster.Jobs.Simulate;

/// <summary>Reads a job's <c>frequencies</c> or <c>periods</c>: numbers, and ranges that are even in the logarithm.</summary>
internal static class FrequencyReader
{
    private static readonly string[] Densities = ["count", "perDecade", "perOctave"];

    /// <summary>The frequencies, in Hz, in the job's order.</summary>
    public static List<double> Read(JobNode root)
    {
        var periods = root.Optional("periods");
        if (periods is not null && root.Optional("frequencies") is not null)
        {
            throw periods.Fault("there are \"frequencies\" too", "Keep one of the two");
        }

        var bounds = periods is null ? Bounds.Frequency : Bounds.Period;
        var values = new List<double>();
        foreach (var entry in (periods ?? root.Required("frequencies", "[1, 8, 64]")).OneOrMore(SurveyLimits.Frequencies))
        {
            foreach (var value in entry.ValueKind == JsonValueKind.Object ? Range(entry, bounds) : [bounds.Of(entry)])
            {
                if (values.Count == SurveyLimits.Frequencies)
                {
                    throw entry.Fault("it makes too many frequencies", $"The limit is {SurveyLimits.Frequencies}");
                }

                var isNew = !values.Exists(other => Math.Abs(other - value) < 1e-9 * value);
                values.Add(isNew ? value : throw entry.Fault($"{value:g10} is given twice", "Give each once"));
            }
        }

        return periods is null ? values : values.ConvertAll(period => 1 / period);
    }

    private static IEnumerable<double> Range(JobNode node, Bounds bounds)
    {
        node.AllowKeys(["from", "to", .. Densities]);
        var (from, to) = (bounds.Required(node, "from"), bounds.Required(node, "to"));
        if (Densities.Where(key => node.Optional(key) is not null).ToList() is not [var density])
        {
            throw node.Fault("a range needs one of \"count\", \"perDecade\" and \"perOctave\"", "Give exactly one, as in \"perOctave\": 1");
        }

        var number = node.Required(density, "1").Integer(density == "count" ? 2 : 1, SurveyLimits.Frequencies);
        if (density == "count")
        {
            return Enumerable.Range(0, number).Select(i => Tidy(from * Math.Pow(to / from, i / (number - 1.0))));
        }

        var factor = density == "perDecade" ? 10.0 : 2.0;
        var steps = number * Math.Log(to / from, factor);
        return Enumerable.Range(0, (int)(Math.Abs(steps) + Steps.Slack) + 1)
            .Select(i => Tidy(from * Math.Pow(factor, Math.Sign(steps) * i / (double)number)));
    }

    /// <summary>Rounds to the digits that the tables show, so that 8 is not 7.999999999999998.</summary>
    private static double Tidy(double value) =>
        double.Parse(value.ToString("e9", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
