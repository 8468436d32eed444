using System.Runtime.CompilerServices;

namespace EmCluster.Numerics;

/// <summary>Preconditions of the public types. NaN passes none of them.</summary>
internal static class Require
{
    public static double Finite(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        double.IsFinite(value) ? value : throw new ArgumentOutOfRangeException(name, value, "Must be a finite number.");

    public static double Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value > 0 ? value : throw new ArgumentOutOfRangeException(name, value, "Must be greater than zero.");

    public static double PositiveFinite(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        Positive(Finite(value, name), name);

    public static double Between(double value, double least, double most, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= least && value <= most ? value : throw new ArgumentOutOfRangeException(name, value, $"Must be from {least} to {most}.");

    public static void That(bool condition, string name, string rule)
    {
        if (!condition)
        {
            throw new ArgumentException(rule, name);
        }
    }
}
