using System.Numerics;
using EmCluster.Numerics;

namespace EmCluster.Analysis;

/// <summary>A complex amplitude with one standard deviation of each of its parts; 0 if that is not known.</summary>
/// <param name="Value">The amplitude.</param>
/// <param name="Error">The standard deviation, in the same unit.</param>
internal readonly record struct Amplitude(Complex Value, double Error = 0);

/// <summary>Both horizontal components of E and of H, from one source at one frequency.</summary>
/// <param name="Frequency">In Hz.</param>
/// <param name="ElectricX">In V/m.</param>
/// <param name="ElectricY">In V/m.</param>
/// <param name="MagneticX">In A/m.</param>
/// <param name="MagneticY">In A/m.</param>
internal readonly record struct VectorReading(
    double Frequency, Amplitude ElectricX, Amplitude ElectricY, Amplitude MagneticX, Amplitude MagneticY)
{
    internal bool HasErrors => ElectricX.Error + ElectricY.Error + MagneticX.Error + MagneticY.Error > 0;

    /// <summary>The major-axis impedance: E along its own major axis over H along its own, up to a sign.</summary>
    internal Complex MajorImpedance => AlongMajor(ElectricX.Value, ElectricY.Value) / AlongMajor(MagneticX.Value, MagneticY.Value);

    /// <summary>A reading given in sensor axes whose x points along an azimuth, in map axes.</summary>
    internal VectorReading FromFrame(double azimuth)
    {
        var axis = Point.Direction(azimuth);
        return new(
            Frequency, Mix(ElectricX, axis.X, ElectricY, -axis.Y), Mix(ElectricX, axis.Y, ElectricY, axis.X),
            Mix(MagneticX, axis.X, MagneticY, -axis.Y), Mix(MagneticX, axis.Y, MagneticY, axis.X));
    }

    /// <summary>A weighted sum of two independent measurements.</summary>
    internal static Amplitude Mix(Amplitude a, double aWeight, Amplitude b, double bWeight) =>
        new(aWeight * a.Value + bWeight * b.Value, double.Hypot(aWeight * a.Error, bWeight * b.Error));

    private static Complex AlongMajor(Complex x, Complex y)
    {
        var axis = Point.Direction(PolarizationEllipse.Of(x, y).Azimuth);
        return axis.X * x + axis.Y * y;
    }
}
