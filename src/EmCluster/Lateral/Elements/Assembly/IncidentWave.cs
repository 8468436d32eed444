using System.Numerics;
using EmCluster.Earth;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Layered;

namespace EmCluster.Lateral.Elements.Assembly;

/// <summary>
/// With displacement currents the air is a transmission line, which shares a sheet's current between the sky and the ground.
/// </summary>
internal static class IncidentWave
{
    /// <summary>The sheet's current that gives some level layers an H of 1 A/m at the ground.</summary>
    public static Complex CurrentFor(Mesh mesh, EarthModel layers, double frequency)
    {
        var core = mesh.Core!;
        var air = layers.MediaAt(frequency)[Section.Air];

        // Impedances are over the air's own.
        var impedance = PlaneWaves.Impedance(layers, frequency) * air.Gamma / air.Zeta;
        var below = air.Gamma * -core.Top;
        var magnetic = Complex.Cosh(below) + impedance * Complex.Sinh(below);
        var electric = impedance * Complex.Cosh(below) + Complex.Sinh(below);

        // H vanishes on top of the absorbing layer.
        var decay = Complex.Exp(-2 * air.Gamma * ElementMatrix.Stretch * (core.Top - mesh.Whole.TopLeft.Z));
        return magnetic + electric * (1 - decay) / (1 + decay);
    }
}
