using System.Runtime.InteropServices;

namespace EmCluster.Gds;

/// <summary>The least and the greatest of each component in a stretch of a record, with the times of its ends.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct SampleRange(MagneticSample Least, MagneticSample Most)
{
    public SampleRange With(SampleRange other) => new(
        new(Least.Time, Math.Min(Least.X, other.Least.X), Math.Min(Least.Y, other.Least.Y), Math.Min(Least.Z, other.Least.Z)),
        new(other.Most.Time, Math.Max(Most.X, other.Most.X), Math.Max(Most.Y, other.Most.Y), Math.Max(Most.Z, other.Most.Z)));
}

/// <summary>A record of any length in a few hundred stretches, without its spikes.</summary>
/// <param name="Stretches">In order of time; empty if the record has no good sample.</param>
/// <param name="Width">The longest that a stretch may be, in s.</param>
/// <param name="Samples">How many samples were kept.</param>
/// <param name="Spikes">How many were dropped as spikes.</param>
internal sealed record RecordOverview(IReadOnlyList<SampleRange> Stretches, double Width, long Samples, long Spikes)
{
    private const int MostStretches = 600;

    public double Start => Stretches[0].Least.Time;

    public double End => Stretches[^1].Most.Time;

    public static RecordOverview Of(Magnetogram record, CancellationToken cancel)
    {
        var (stretches, width, kept, given, latest) = (new List<SampleRange>(), record.Interval, 0L, 0L, double.NegativeInfinity);
        MagneticSample Counted(MagneticSample sample)
        {
            cancel.ThrowIfCancellationRequested();
            (given, latest) = sample.IsGap || sample.Time <= latest ? (given, latest) : (given + 1, sample.Time);
            return sample;
        }

        foreach (var sample in Despiker.Clean(record.Samples.Select(Counted)))
        {
            kept++;
            Append(stretches, new(sample, sample), width);
            while (stretches.Count > MostStretches)
            {
                (var narrow, stretches, width) = (stretches, new(MostStretches), 2 * width);
                narrow.ForEach(stretch => Append(stretches, stretch, width));
            }
        }

        return new(stretches, width, kept, given - kept);
    }

    /// <summary>The longest time for which a component keeps one value; null if it never moves, and so was not recorded.</summary>
    public (double From, double To)? LongestStill(int component)
    {
        if (Stretches.All(stretch => stretch.Least[component] == stretch.Most[component]
            && stretch.Most[component] == Stretches[0].Most[component]))
        {
            return null;
        }

        var longest = (From: 0.0, To: 0.0);
        var first = 0;
        foreach (var (index, stretch) in Stretches.Index())
        {
            var isStill = stretch.Least[component] == stretch.Most[component];
            first = !isStill ? index + 1 : stretch.Least[component] == Stretches[first].Least[component] ? first : index;
            if (isStill && stretch.Most.Time - Stretches[first].Least.Time > longest.To - longest.From)
            {
                longest = (Stretches[first].Least.Time, stretch.Most.Time);
            }
        }

        return longest;
    }

    private static void Append(List<SampleRange> stretches, SampleRange next, double width)
    {
        if (stretches is [.., var last] && Math.Floor(last.Least.Time / width) == Math.Floor(next.Least.Time / width))
        {
            stretches[^1] = last.With(next);
        }
        else
        {
            stretches.Add(next);
        }
    }
}
