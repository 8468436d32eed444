using System.Numerics;
using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Layered;

/// <summary>The primary field of a coil survey.</summary>
internal static class FreeSpace
{
    /// <summary>The field of a magnetic dipole with no earth, at a displacement from it (Ward and Hohmann 1988, eq. 2.56–57).</summary>
    public static Field Field(MagneticDipole dipole, Point offset, double frequency, bool displacementCurrents)
    {
        var air = Medium.Air(Math.Tau * frequency, displacementCurrents);
        var (m, r) = (dipole.MomentVector, offset.Length);
        var (unit, gammaR) = (1 / r * offset, displacementCurrents ? air.Gamma * r : Complex.Zero);
        var spread = Complex.Exp(-gammaR) / (4 * Math.PI * r * r * r);
        return new(
            FieldVector.Along(m.Cross(offset), -air.Zeta * (1 + gammaR) * spread),
            FieldVector.Along(m.Dot(unit) * unit, (3 + gammaR * (3 + gammaR)) * spread)
                - FieldVector.Along(m, (1 + gammaR * (1 + gammaR)) * spread));
    }

    /// <summary>The same at a receiver's centre, both lying where the earth's ground puts them.</summary>
    public static Field Read(MagneticDipole dipole, Receiver receiver, double frequency, EarthModel earth) =>
        Field(dipole, receiver.Location.On(earth) - dipole.Location.On(earth), frequency, earth.DisplacementCurrents);
}
