using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert;

/// <summary>A field table's z is as in a model, so without a height column it includes the hills.</summary>
internal static class ReceiverHeights
{
    // A receiver whose z is within this many metres of the ground's is on it, since no two surveys of a surface agree better.
    private const double OnGround = 2;

    /// <summary>The row with its height above some ground.</summary>
    public static MeasuredField Over(MeasuredField row, ReliefProfile[] ground, double strike)
    {
        if (row is not { Height: null, X: { } x, Y: { } y, Z: { } z })
        {
            return row;
        }

        var isElectric = row.Sensors.Any(sensor => sensor.IsElectric);
        var height = -z - ground.Sum(shape => shape.HeightAt(new Point(x, y, 0).Dot(Point.Direction(strike - 90))));
        var isGrounded = Math.Abs(height) < OnGround && (height < 0 || isElectric);
        return row with { Height = isGrounded ? 0 : height };
    }
}
