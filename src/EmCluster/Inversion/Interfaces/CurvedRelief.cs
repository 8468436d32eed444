using EmCluster.Earth;

namespace EmCluster.Inversion.Interfaces;

/// <summary>Relief that is any function with a continuous curvature.</summary>
internal sealed record CurvedRelief : ReliefProfile
{
    private readonly Func<double, double> height;
    private readonly Func<double, double> smoothLength;

    public CurvedRelief(
        int interfaceNumber, Func<double, double> height, (double From, double To) extent, Func<double, double> smoothLength)
        : base(interfaceNumber) => (this.height, Extent, this.smoothLength) = (height, extent, smoothLength);

    internal override (double From, double To) Extent { get; }

    /// <summary>The sum of some shapes and a function that is as smooth as a grid's splines.</summary>
    public static CurvedRelief Over(int interfaceNumber, IReadOnlyList<ReliefProfile> shapes, SplineGrid grid, Func<double, double> more)
    {
        double Height(double x)
        {
            var sum = more(x);
            for (var i = 0; i < shapes.Count; i++)
            {
                sum += shapes[i].HeightAt(x);
            }

            return sum;
        }

        var extents = shapes.Select(shape => shape.Extent).Append(grid.Extent).ToList();
        return new(
            interfaceNumber,
            Height,
            (extents.Min(extent => extent.From), extents.Max(extent => extent.To)),
            x => shapes.Aggregate(2 * grid.SpacingAt(x), (least, shape) => Math.Min(least, shape.SmoothLength(x))));
    }

    public override double HeightAt(double x) => height(x);

    internal override double SlopeAt(double x)
    {
        var step = 1e-3 * smoothLength(x);
        return (height(x + step) - height(x - step)) / (2 * step);
    }

    internal override double SmoothLength(double x) => smoothLength(x);
}
