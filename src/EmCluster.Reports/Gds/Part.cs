using System.Numerics;
using EmCluster.Reports.Plots;

namespace EmCluster.Reports.Gds;

/// <summary>The real or the imaginary part of complex values, in the colour that it has in every figure.</summary>
internal sealed record Part(string Name, Func<Complex, double> Of, Pen Pen)
{
    public static Part[] Both { get; } =
        [new("Real", value => value.Real, Pen.Of(0)), new("Imaginary", value => value.Imaginary, Pen.Of(1))];

    /// <summary>Draws this part of some values as marks with error bars.</summary>
    public Plot Draw(Plot plot, IEnumerable<(double X, Complex Value, double Error)> values) => plot
        .ErrorBars(values.Select(point => (point.X, Of(point.Value) - point.Error, Of(point.Value) + point.Error)), Pen)
        .Line(Name, values.Select(point => (point.X, Of(point.Value))), Pen.Marks());
}
