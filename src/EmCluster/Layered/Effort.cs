namespace EmCluster.Layered;

/// <summary>One rung of the ladder that a reading climbs until its estimated error meets the tolerance.</summary>
/// <param name="Precision">The relative error aimed at in each term.</param>
/// <param name="ContourStep">The spacing in ln r of a table made by contour quadrature; 0 to use the filter.</param>
internal readonly record struct Effort(double Precision, double ContourStep = 0)
{
    // A filter for a narrower sector would be longer than the quadrature.
    private const double LeastSectorAngle = 0.25;
    private const double FilterFloor = 0.9e-11;
    private const double Floor = 1e-13;

    public static double FirstPrecision(double tolerance) => Math.Min(tolerance / 10, 1e-4);

    public static IEnumerable<Effort> Ladder(LayerStack stack, double tolerance)
    {
        var precision = FirstPrecision(tolerance);
        if (stack.SectorAngle < LeastSectorAngle)
        {
            // Waves may travel, and the table must then follow their phase.
            for (var step = 0.04; step > 5e-4; step /= 4, precision /= 100)
            {
                yield return new(Math.Max(precision, Floor), step);
            }

            yield break;
        }

        for (; precision >= FilterFloor; precision /= 100)
        {
            yield return new(precision);
        }

        yield return new(Floor, 0.006);
    }

    public IRadialTransform Transform(LineSamples line, TableKey key, double leastLogR, double greatestLogR, CancellationToken cancel) =>
        ContourStep > 0
            ? new ContourTransform(line.Stack, key, ContourStep, cancel)
            : new FilterTransform(line, key, leastLogR, greatestLogR, Precision);
}
