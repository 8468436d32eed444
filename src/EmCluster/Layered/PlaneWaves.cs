using System.Numerics;
using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Layered;

/// <summary>The magnetotelluric response of the flat earth.</summary>
public static class PlaneWaves
{
    /// <summary>The impedance Ex/Hy, in Ω, on the ground at a frequency in Hz. Relief, blocks and patches are ignored.</summary>
    public static Complex Impedance(EarthModel earth, double frequency) =>
        new PlaneWaveColumn(new(earth, Require.PositiveFinite(frequency))).At(0).E;
}

/// <summary>A plane wave at normal incidence, scaled so that H is 1 A/m on the ground. It belongs to one thread.</summary>
internal sealed class PlaneWaveColumn(LayerStack stack)
{
    private (double Z, Complex E, Complex H) last = (double.NaN, 0, 0);

    public Field Field(PlaneWave wave, double z)
    {
        var (e, h) = At(z);
        return new(FieldVector.Along(Point.Direction(wave.Azimuth), e), FieldVector.Along(Point.Direction(wave.Azimuth + 90), h));
    }

    /// <summary>E along the wave's azimuth, and H at right angles to it.</summary>
    public (Complex E, Complex H) At(double z)
    {
        if (z != last.Z)
        {
            var (e, h) = z >= 0 ? InGround(z) : InAir(-z);
            last = (z, e, h);
        }

        return (last.E, last.H);
    }

    /// <summary>Takes an impedance up through a slab (MacInnes eq. 4.18), and returns H at the bottom over H at the top.</summary>
    private static Complex Cross(Slab slab, ref Complex impedance)
    {
        if (slab.Thickness == 0)
        {
            var passed = 1 / (1 + slab.Conductance * impedance);
            impedance *= passed;
            return passed;
        }

        var own = slab.Medium.Zeta / slab.Medium.Gamma;
        if (double.IsInfinity(slab.Thickness))
        {
            impedance = own;
            return 0;
        }

        var depth = slab.Medium.Gamma * slab.Thickness;
        var decay = Complex.Exp(-depth);
        var tanh = depth.Real > 20 ? 1 : Complex.Tanh(depth);
        var scale = own / (own + impedance * tanh);
        impedance = scale * (impedance + own * tanh);
        return scale * 2 * decay / (1 + decay * decay);
    }

    private (Complex E, Complex H) InGround(double z)
    {
        var impedance = Complex.Zero;
        foreach (var slab in stack.Between(double.PositiveInfinity, z))
        {
            Cross(slab, ref impedance);
        }

        var (here, h) = (impedance, Complex.One);
        foreach (var slab in stack.Between(z, 0))
        {
            h *= Cross(slab, ref impedance);
        }

        return (here * h, h);
    }

    private (Complex E, Complex H) InAir(double height)
    {
        var (air, ground) = (stack.Media[0], InGround(0).E);
        var phase = air.Gamma * height;
        var (cosh, reach) = (Complex.Cosh(phase), phase == 0 ? height : height * Complex.Sinh(phase) / phase);
        return (ground * cosh + air.Zeta * reach, cosh + ground * air.Eta * reach);
    }
}
