using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements;

/// <summary>The size of elements along a line: small at given seeds, and growing with distance from them.</summary>
internal sealed class Grading
{
    private readonly double[] positions;
    private readonly double[] sizes;
    private readonly double growth;

    public Grading(IEnumerable<(double Position, double Size)> seeds, double growth)
    {
        var sorted = seeds.Where(seed => double.IsFinite(seed.Size)).OrderBy(seed => seed.Position).ToList();
        (positions, sizes, this.growth) = ([.. sorted.Select(seed => seed.Position)], [.. sorted.Select(seed => seed.Size)], growth);
        for (var i = 1; i < sizes.Length; i++)
        {
            sizes[i] = Math.Min(sizes[i], From(i - 1, positions[i]));
        }

        for (var i = sizes.Length - 2; i >= 0; i--)
        {
            sizes[i] = Math.Min(sizes[i], From(i + 1, positions[i]));
        }
    }

    public double SizeAt(double x)
    {
        var i = Knots.Before(positions, x);
        return Math.Min(From(i, x), From(i + 1, x));
    }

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
        return Enumerable.Range(0, count).Select(i => i * steps / count).Select(at => double.Lerp(marks[(int)at], marks[(int)at + 1], at % 1));
    }

    private double From(int seed, double x) =>
        seed < 0 || seed >= sizes.Length ? double.PositiveInfinity : sizes[seed] + growth * Math.Abs(x - positions[seed]);
}
