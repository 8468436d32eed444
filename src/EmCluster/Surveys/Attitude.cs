using EmCluster.Numerics;

namespace EmCluster.Surveys;

/// <summary>How a receiver's own axes lie, in degrees. All zero is north, east and down.</summary>
/// <param name="Heading">The azimuth of its x.</param>
/// <param name="Pitch">The dip of its x.</param>
/// <param name="Roll">The turn about its x that makes its y dip.</param>
internal readonly record struct Attitude(double Heading, double Pitch, double Roll)
{
    /// <summary>The unit vector along the sensor of a component.</summary>
    public Point Axis(FieldComponent component)
    {
        var across = Point.Direction(Heading + 90);
        var down = Point.Direction(Heading, Pitch + 90);
        var (sin, cos) = double.SinCosPi(Roll / 180);
        return ((int)component % 3) switch
        {
            0 => Point.Direction(Heading, Pitch),
            1 => cos * across + sin * down,
            _ => cos * down - sin * across,
        };
    }
}
