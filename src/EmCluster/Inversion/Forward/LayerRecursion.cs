using EmCluster.Numerics;
using Real = System.Runtime.Intrinsics.Vector512<double>;
using Vector512 = System.Runtime.Intrinsics.Vector512;

namespace EmCluster.Inversion.Forward;

internal enum Mode
{
    /// <summary>The value is the surface admittance times iωμ0: a vertical wavenumber.</summary>
    Te,

    /// <summary>The value is the surface impedance.</summary>
    Tm,
}

/// <summary>
/// What isotropic layers present to the surface at eight wavenumbers or frequencies (MacInnes 1988, eq. 4.14), with its
/// derivatives by a reverse sweep. It belongs to one thread.
/// </summary>
internal sealed class LayerRecursion(int layers)
{
    // What lies under this much two-way attenuation, in nepers, is not seen.
    private const double Opaque = 25;

    private readonly ComplexVector[] wavenumber = new ComplexVector[layers];
    private readonly ComplexVector[] roundTrip = new ComplexVector[layers];
    private readonly ComplexVector[] slope = new ComplexVector[layers];
    private readonly ComplexVector[] byLoad = new ComplexVector[layers];
    private Strata strata;

    public int Layers => layers;

    /// <summary>How many layers, from the top, were seen by the last descent. The others' derivatives are zero.</summary>
    public int Seen { get; private set; }

    /// <summary>The last value's derivative by each layer's ln ρ.</summary>
    public ComplexVector[] ByResistivity { get; } = new ComplexVector[layers];

    /// <summary>The last value's derivative by each layer's ln h.</summary>
    public ComplexVector[] ByThickness { get; } = new ComplexVector[layers];

    /// <summary>Computes what both modes share, down to the first layer that hides all below it.</summary>
    public void Descend(Strata earth, Real lambdaSquared, Real omegaMu, bool differentiate)
    {
        strata = earth;
        var attenuation = Real.Zero;
        for (Seen = 1; ; Seen++)
        {
            var j = Seen - 1;
            var induction = omegaMu * (1 / earth.Resistivities[j]);
            var squared = new ComplexVector(lambdaSquared, induction);
            var u = wavenumber[j] = ComplexVector.Sqrt(squared);
            if (differentiate)
            {
                // ∂ ln u / ∂ ln ρ = −iωμσ / 2u².
                slope[j] = new ComplexVector(induction, lambdaSquared) * (induction * -0.5 / squared.MagnitudeSquared);
            }

            if (Seen == layers || Vector512.GreaterThanAll(attenuation += u.Re * (2 * earth.Thicknesses[j]), Vector512.Create(Opaque)))
            {
                return;
            }

            roundTrip[j] = ComplexVector.Exp(u * (-2 * earth.Thicknesses[j]));
        }
    }

    /// <summary>The mode's value at the surface.</summary>
    public ComplexVector Ascend(Mode mode, bool differentiate)
    {
        var ownSlope = mode == Mode.Tm ? ComplexVector.One : default;
        var value = wavenumber[Seen - 1] * Scale(mode, Seen - 1);
        (ByResistivity[Seen - 1], ByThickness[Seen - 1]) = (value * (slope[Seen - 1] + ownSlope), default);
        for (var j = Seen - 2; j >= 0; j--)
        {
            var (load, own) = (value, wavenumber[j] * Scale(mode, j));
            var (sum, difference) = (load + own, load - own);
            var echo = difference * roundTrip[j];
            var share = own / (sum - echo);
            value = share * (sum + echo);
            if (differentiate)
            {
                // The value is homogeneous in load and own, which gives its derivative by own from that by load.
                var passed = byLoad[j] = share * share * roundTrip[j] * 4;
                var byPath = ByThickness[j] = passed * sum * difference * (-strata.Thicknesses[j] / Scale(mode, j));
                ByResistivity[j] = ComplexVector.MultiplyAdd(value - load * passed, slope[j] + ownSlope, byPath * slope[j]);
            }
        }

        return value;
    }

    /// <summary>After a differentiated ascent, makes the derivatives those of a function of the value that has this slope.</summary>
    public void SweepBack(ComplexVector adjoint, bool thicknesses)
    {
        for (var j = 0; j < Seen; j++)
        {
            ByResistivity[j] *= adjoint;
            if (thicknesses)
            {
                ByThickness[j] *= adjoint;
            }

            adjoint *= byLoad[j];
        }
    }

    private double Scale(Mode mode, int layer) => mode == Mode.Tm ? strata.Resistivities[layer] : 1;
}
