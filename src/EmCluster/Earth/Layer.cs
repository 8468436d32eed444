using EmCluster.Numerics;

namespace EmCluster.Earth;

/// <summary>A uniform layer of the earth.</summary>
public sealed record Layer
{
    private readonly double? verticalResistivity;

    /// <summary>Creates a layer; the basement is the one without a thickness.</summary>
    public Layer(double resistivity, double thickness = double.PositiveInfinity) => (Resistivity, Thickness) = (resistivity, thickness);

    /// <summary>Horizontal resistivity at zero frequency, in Ω·m.</summary>
    public double Resistivity { get; init => field = Require.PositiveFinite(value, nameof(Resistivity)); }

    /// <summary>Thickness, in m; infinite for the basement.</summary>
    public double Thickness { get; init => field = Require.Positive(value, nameof(Thickness)); }

    /// <summary>Vertical resistivity at zero frequency, in Ω·m; the horizontal one unless set.</summary>
    public double VerticalResistivity
    {
        get => verticalResistivity ?? Resistivity;
        init => verticalResistivity = Require.PositiveFinite(value, nameof(VerticalResistivity));
    }

    /// <summary>Relative magnetic permeability.</summary>
    public double Permeability { get; init => field = Require.PositiveFinite(value, nameof(Permeability)); } = 1;

    /// <summary>Relative permittivity; it needs <see cref="EarthModel.DisplacementCurrents"/>.</summary>
    public double Permittivity { get; init => field = Require.PositiveFinite(value, nameof(Permittivity)); } = 1;

    /// <summary>Induced polarization, which scales both resistivities.</summary>
    public ColeCole? ColeCole { get; init; }
}
