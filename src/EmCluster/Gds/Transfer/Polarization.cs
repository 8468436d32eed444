using System.Numerics;
using System.Runtime.InteropServices;
using EmCluster.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EmCluster.Gds;

/// <summary>The direction of a line, in degrees.</summary>
/// <param name="Azimuth">From north towards east, from 0 up to 180.</param>
/// <param name="Dip">Down from the horizontal, towards that azimuth.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Axis(double Azimuth, double Dip)
{
    internal static Axis Along(double x, double y, double z) => y < 0 || (y == 0 && x < 0)
        ? Along(-x, -y, -z)
        : new(180 * double.Atan2Pi(Math.Abs(y), x), 180 * double.Atan2Pi(z, double.Hypot(x, y)));
}

/// <summary>How a field is polarized at one period.</summary>
/// <param name="Degree">Samson's measure (Stinson eq. 5.4): 0 for isotropic noise, 1 for a pure state.</param>
/// <param name="Major">The root-mean-square length of the ellipse's major semi-axis, in the field's unit.</param>
/// <param name="Minor">The same for its minor semi-axis.</param>
/// <param name="MajorAxis">The direction of the major axis.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Polarization(double Degree, double Major, double Minor, Axis MajorAxis)
{
    /// <summary>With fewer, noise alone seems polarized: any single estimate is wholly so.</summary>
    internal const int LeastEstimates = 16;

    /// <summary>
    /// The strike and dip of a line current, which runs at right angles to the major axis of its anomalous field at every station:
    /// b₁ × b₂ for two. Null if the axes are all within a few degrees of parallel.
    /// </summary>
    public static Axis? LineCurrent(IEnumerable<Polarization> stations)
    {
        var scatter = new Complex[3, 3];
        foreach (var station in stations)
        {
            var axis = Point.Direction(station.MajorAxis.Azimuth, station.MajorAxis.Dip);
            CrossPower.Add(scatter, [axis.X, axis.Y, axis.Z], station.Degree * station.Degree);
        }

        var axes = PrincipalAxes(scatter);
        return axes[1].Power > 1e-3 * axes[2].Power ? axes[0].Axis : null;
    }

    /// <summary>From a spectral matrix and the sum of the weights that went into it.</summary>
    internal static Polarization Of(Complex[,] spectra, double weight)
    {
        // A polarized field traces a plane ellipse, so Stinson's quadric (eqs. 5.12–14) is singular; Re S is not.
        var axes = PrincipalAxes(spectra);
        var (trace, squares) = (axes.Sum(axis => axis.Power), spectra.Cast<Complex>().Sum(entry => entry.Magnitude * entry.Magnitude));
        var degree = trace > 0 ? Math.Clamp((3 * squares / (trace * trace) - 1) / 2, 0, 1) : 0;
        return new(degree, Math.Sqrt(axes[2].Power / weight), Math.Sqrt(axes[1].Power / weight), axes[2].Axis);
    }

    /// <summary>The eigenvectors of the real part, weakest first.</summary>
    private static (double Power, Axis Axis)[] PrincipalAxes(Complex[,] spectra)
    {
        var eigen = Matrix<double>.Build.Dense(3, 3, (i, k) => (spectra[i, k] + spectra[k, i]).Real / 2).Evd(Symmetricity.Symmetric);
        return [.. eigen.EigenValues
            .Zip(eigen.EigenVectors.EnumerateColumns(), (value, v) => (Power: Math.Max(0, value.Real), Axis.Along(v[0], v[1], v[2])))
            .OrderBy(axis => axis.Power)];
    }
}
