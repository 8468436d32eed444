namespace EmCluster.Earth;

/// <summary>The constants of free space.</summary>
internal static class Vacuum
{
    /// <summary>Permeability, in H/m.</summary>
    public const double Mu0 = 4e-7 * Math.PI;

    /// <summary>Speed of light, in m/s.</summary>
    public const double SpeedOfLight = 299_792_458;

    /// <summary>Permittivity, in F/m.</summary>
    public const double Epsilon0 = 1 / (Mu0 * SpeedOfLight * SpeedOfLight);
}
