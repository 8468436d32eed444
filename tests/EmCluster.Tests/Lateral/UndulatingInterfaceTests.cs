using System.Numerics;
using EmCluster.Earth;
using EmCluster.Lateral;

namespace EmCluster.Tests.Lateral;

public class UndulatingInterfaceTests
{
    // MacInnes's standard model, eq. 5.83.
    private static readonly UndulatingInterface Standard = new(new Layer(100), new Layer(1000), 100);
    private static readonly double Skin = Standard.SkinDepth;
    private static readonly double Wavelength = 16 * Skin;

    private static readonly Layer Upper = new(30) { VerticalResistivity = 90, Permeability = 1.2 };
    private static readonly Layer Lower = new(400) { VerticalResistivity = 500, Permeability = 3, ColeCole = new(0.3, 0.01, 0.5) };

    [Fact]
    public void The_standard_models_residual_is_of_second_order_and_near_a_tenth_at_his_limit()
    {
        Assert.Equal(2, Math.Log2(Standard.MeanResidual(0.02 * Skin, Wavelength) / Standard.MeanResidual(0.01 * Skin, Wavelength)), 0.02);
        Assert.Equal(0.1, Standard.MeanResidual(ReliefValidity.MeasureLimit * Skin, Wavelength), 0.025);
    }

    [Fact]
    public void The_residual_is_bounded_in_the_contrast_and_larger_over_a_resistor()
    {
        static double At(double contrast)
        {
            var boundary = new UndulatingInterface(new(100), new(100 * contrast), 100);
            return boundary.MeanResidual(0.28 * boundary.SkinDepth, 16 * boundary.SkinDepth);
        }

        Assert.Equal(At(1e6), At(1e8), 1e-3);
        Assert.Equal(At(1e-6), At(1e-8), 1e-3);
        Assert.InRange(At(1e6) / At(1e-6), 3, 5);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.004, 0)]
    [InlineData(0.003, -0.005)]
    public void The_residual_is_of_second_order_for_any_media_and_angle(double kx, double ky)
    {
        var boundary = new UndulatingInterface(Upper, Lower, 50);
        Assert.Equal(2, Math.Log2(boundary.MeanResidual(0.2, 700, new(kx, ky)) / boundary.MeanResidual(0.1, 700, new(kx, ky))), 0.01);
    }

    [Fact]
    public void Without_a_contrast_nothing_is_missed() =>
        Assert.InRange(new UndulatingInterface(Upper, Upper, 50).MeanResidual(50, 700, new(0.002, 0.001)), 0, 1e-14);

    [Fact]
    public void Raising_the_whole_interface_shortens_the_reflected_path()
    {
        var (boundary, k) = (new UndulatingInterface(new Layer(30), Lower, 50), new Wavenumber(0.003, 0.004));
        var gamma = Complex.Sqrt(new(0.005 * 0.005, Math.Tau * 50 * Vacuum.Mu0 / 30));
        var (flat, raised) = (boundary.Specular(k).Reflection, boundary.Scattered(k, k).Reflection);
        Assert.InRange((raised.TmFromTm / (2 * gamma * flat.TmFromTm) - 1).Magnitude, 0, 1e-12);
        Assert.InRange((raised.TeFromTe / (2 * gamma * flat.TeFromTe) - 1).Magnitude, 0, 1e-12);
    }

    [Fact]
    public void Scattering_by_three_dimensional_relief_turns_with_the_axes()
    {
        static Wavenumber Turned(Wavenumber k) => new(0.6 * k.X - 0.8 * k.Y, 0.8 * k.X + 0.6 * k.Y);
        var (boundary, from, to) = (new UndulatingInterface(Upper, Lower, 50), new Wavenumber(0.002, 0.003), new Wavenumber(-0.006, 0.003));
        var (plain, turned) = (boundary.Scattered(from, to).Transmission, boundary.Scattered(Turned(from), Turned(to)).Transmission);
        Assert.All(
            new[] { turned.TmFromTm / plain.TmFromTm, turned.TmFromTe / plain.TmFromTe, turned.TeFromTm / plain.TeFromTm,
                turned.TeFromTe / plain.TeFromTe },
            ratio => Assert.InRange((ratio - 1).Magnitude, 0, 1e-12));
    }
}
