using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>The size of elements at a place on a line, and how much it grows per unit of distance from there.</summary>
internal readonly record struct SizeLimit(double Position, double Size, double Growth)
{
    public double At(double x) => Size + Growth * Math.Abs(x - Position);

    /// <summary>How many elements this limit alone asks for from 0 to <paramref name="length"/>: the integral of 1/size.</summary>
    public double Count(double length)
    {
        var nearest = Math.Clamp(Position, 0, length);
        var least = At(nearest);
        return Growth == 0 || double.IsInfinity(least)
            ? length / least
            : Math.Log((1 + Growth * nearest / least) * (1 + Growth * (length - nearest) / least)) / Growth;
    }
}

/// <summary>The largest elements along a line that keep within some limits.</summary>
internal sealed class Grading(IEnumerable<SizeLimit> limits)
{
    private readonly (double[] Positions, SizeLimit[] Limits)[] envelopes =
        [.. limits.Where(limit => double.IsFinite(limit.Size)).GroupBy(limit => limit.Growth, (_, alike) => Envelope(alike))];

    /// <summary>The edges of elements from <paramref name="from"/> on, without <paramref name="to"/> itself.</summary>
    public IEnumerable<double> Divide(double from, double to)
    {
        const double Step = 1.0 / 16;
        List<double> marks = [from];
        var steps = 0.0;
        while (marks[^1] < to)
        {
            var x = marks[^1];
            var length = Step * SizeAt(x + Math.Min(Step / 2 * SizeAt(x), to - x));
            steps += Math.Min(1, (to - x) / length);
            marks.Add(Math.Min(to, Math.Max(x + length, Math.BitIncrement(x))));
        }

        var count = Math.Max(1, (int)Math.Ceiling(steps * Step - 0.15));
        return Enumerable.Range(0, count)
            .Select(i => i * steps / count)
            .Select(at => double.Lerp(marks[(int)at], marks[(int)at + 1], at % 1));
    }

    /// <summary>Tightens limits of one growth until, at any place, only the two next to it count.</summary>
    private static (double[], SizeLimit[]) Envelope(IEnumerable<SizeLimit> alike)
    {
        SizeLimit[] sorted = [.. alike.OrderBy(limit => limit.Position)];
        void Tighten(int i, int by) => sorted[i] = sorted[i] with { Size = Math.Min(sorted[i].Size, sorted[by].At(sorted[i].Position)) };
        for (var i = 1; i < sorted.Length; i++)
        {
            Tighten(i, by: i - 1);
        }

        for (var i = sorted.Length - 2; i >= 0; i--)
        {
            Tighten(i, by: i + 1);
        }

        return ([.. sorted.Select(limit => limit.Position)], sorted);
    }

    private double SizeAt(double x)
    {
        var size = double.PositiveInfinity;
        foreach (var (positions, sorted) in envelopes)
        {
            var i = Knots.Before(positions, x);
            size = Math.Min(size, Math.Min(sorted[Math.Max(i, 0)].At(x), sorted[Math.Min(i + 1, sorted.Length - 1)].At(x)));
        }

        return size;
    }
}
