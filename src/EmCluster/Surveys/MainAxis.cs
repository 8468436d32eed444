namespace EmCluster.Surveys;

internal static class MainAxis
{
    /// <summary>The azimuth, from −90° to 90°, along which vectors on the map have the greatest sum of squares.</summary>
    public static double Of(IReadOnlyList<(double X, double Y)> vectors) =>
        90 * double.Atan2Pi(2 * vectors.Sum(v => v.X * v.Y), vectors.Sum(v => v.X * v.X - v.Y * v.Y));
}
