using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace EmCluster.Numerics;

/// <summary>Look-ups in ascending positions.</summary>
internal static class Knots
{
    public static ImmutableArray<double> Ascending(
        IEnumerable<double> values, int least, [CallerArgumentExpression(nameof(values))] string name = "")
    {
        ImmutableArray<double> knots = [.. values.Select(value => Require.Finite(value, name))];
        Require.That(knots.Length >= least, name, $"There must be at least {least} positions.");
        Require.That(knots.Zip(knots.Skip(1)).All(pair => pair.First < pair.Second), name, "The positions must ascend.");
        return knots;
    }

    /// <summary>The index of the last knot at or before <paramref name="x"/>; −1 if there is none.</summary>
    public static int Before(ReadOnlySpan<double> knots, double x)
    {
        var found = knots.BinarySearch(x);
        return found >= 0 ? found : ~found - 1;
    }

    public static double DistanceToNearest(ReadOnlySpan<double> knots, double x)
    {
        var i = Before(knots, x);
        return Math.Min(i >= 0 ? x - knots[i] : double.PositiveInfinity, i + 1 < knots.Length ? knots[i + 1] - x : double.PositiveInfinity);
    }
}
