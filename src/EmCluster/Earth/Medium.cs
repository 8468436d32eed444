using System.Numerics;

namespace EmCluster.Earth;

/// <summary>A material at one frequency.</summary>
/// <param name="Eta">Horizontal admittivity σ + iωε, in S/m.</param>
/// <param name="EtaVertical">Vertical admittivity, in S/m.</param>
/// <param name="Zeta">Impedivity iωμ, in Ω/m.</param>
internal readonly record struct Medium(Complex Eta, Complex EtaVertical, Complex Zeta)
{
    /// <summary>The plane wave's propagation constant γ, in 1/m.</summary>
    public Complex Gamma => Complex.Sqrt(Zeta * Eta);

    /// <summary>The distance, in m, over which a plane wave falls by 1/e.</summary>
    public double SkinDepth => 1 / Gamma.Real;

    /// <summary>The air, whose admittivity is exactly zero without displacement currents.</summary>
    public static Medium Air(double omega, bool displacementCurrents)
    {
        var eta = new Complex(0, displacementCurrents ? omega * Vacuum.Epsilon0 : 0);
        return new(eta, eta, new(0, omega * Vacuum.Mu0));
    }

    public static Medium Of(Layer layer, double omega, bool displacementCurrents)
    {
        var polarization = layer.ColeCole is { } coleCole ? 1 / coleCole.Factor(omega) : Complex.One;
        var displacement = new Complex(0, displacementCurrents ? omega * Vacuum.Epsilon0 * layer.Permittivity : 0);
        return new(
            polarization / layer.Resistivity + displacement,
            polarization / layer.VerticalResistivity + displacement,
            new(0, omega * Vacuum.Mu0 * layer.Permeability));
    }
}
