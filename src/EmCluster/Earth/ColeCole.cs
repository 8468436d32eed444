using System.Numerics;
using EmCluster.Numerics;

namespace EmCluster.Earth;

/// <summary>Induced polarization in Pelton's form: ρ(ω) = ρ₀ [1 − m (1 − 1/(1 + (iωτ)^c))].</summary>
public sealed record ColeCole
{
    /// <summary>Creates the relaxation from m (0 up to 1), τ (s) and c (above 0, at most 1).</summary>
    public ColeCole(double chargeability, double tau, double exponent)
    {
        Chargeability = Require.Between(chargeability, 0, Math.BitDecrement(1));
        Tau = Require.PositiveFinite(tau);
        Exponent = Require.Between(exponent, double.Epsilon, 1);
    }

    /// <summary>The share m of the resistivity that is lost at high frequency.</summary>
    public double Chargeability { get; }

    /// <summary>Time constant, in s.</summary>
    public double Tau { get; }

    /// <summary>The frequency exponent c.</summary>
    public double Exponent { get; }

    internal Complex Factor(double omega) =>
        1 - Chargeability * (1 - 1 / (1 + Complex.FromPolarCoordinates(Math.Pow(omega * Tau, Exponent), Exponent * Math.PI / 2)));
}
