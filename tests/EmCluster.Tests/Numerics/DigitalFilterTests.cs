using System.Numerics;
using EmCluster.Numerics;
using MathNet.Numerics;

namespace EmCluster.Tests.Numerics;

public class DigitalFilterTests
{
    private static readonly Complex Gamma = Complex.Sqrt(Complex.ImaginaryOne);

    public static TheoryData<double> Offsets => [0, 1e-4, 0.3, 1, 7.7, 40, 1000];

    [Theory]
    [MemberData(nameof(Offsets))]
    public void Decaying_kernels_give_their_known_transforms(double r)
    {
        AssertPair(Oscillator.J0, r, lambda => lambda * Math.Exp(-lambda), 1 / double.Hypot(1, r));
        AssertPair(Oscillator.J1OverX, r, lambda => lambda * lambda * lambda * Math.Exp(-lambda), Math.Pow(1 + r * r, -1.5));
        AssertPair(Oscillator.Cosine, r, lambda => lambda * Math.Exp(-lambda), 1 / (1 + r * r));
        AssertPair(Oscillator.SineOverX, r, lambda => lambda * lambda * Math.Exp(-lambda), 1 / (1 + r * r));
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(1)]
    [InlineData(6)]
    public void Kernels_that_never_decay_give_the_Sommerfeld_integrals(double r)
    {
        AssertPair(Oscillator.J0, r, lambda => lambda * lambda / Root(lambda), Complex.Exp(-Gamma * r) / r);
        AssertPair(Oscillator.J0, r, lambda => lambda * lambda * Root(lambda), -(1 + Gamma * r) * Complex.Exp(-Gamma * r) / (r * r * r));
        AssertPair(Oscillator.Cosine, r, lambda => lambda / Root(lambda), SpecialFunctions.BesselK(0, Gamma * r));
    }

    [Theory]
    [InlineData(16)]
    [InlineData(24)]
    public void The_check_sum_bounds_the_error_without_dwarfing_it(int bandwidth)
    {
        var results = Enumerable.Range(0, 40).Select(i => 2 * Math.Pow(1.1, i)).Select(r =>
        {
            var (value, check) = Transform(DigitalFilter.Of(Oscillator.J0, bandwidth), r, lambda => lambda * lambda / Root(lambda));
            return (Error: (value - Complex.Exp(-Gamma * r) / r).Magnitude, Check: check.Magnitude);
        }).ToList();
        Assert.InRange(results.Max(result => result.Check) / results.Max(result => result.Error), 1, 30);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(3)]
    [InlineData(25)]
    public void The_gamma_function_has_its_known_modulus_and_real_values(double y)
    {
        Assert.Equal(1, Math.Pow(ComplexGamma.Of(new(0.5, y)).Magnitude, 2) * Math.Cosh(Math.PI * y) / Math.PI, 1e-13);
        Assert.Equal(1, ComplexGamma.Of(2 * y + 1).Real / SpecialFunctions.Factorial((int)(2 * y)), 1e-13);
    }

    private static Complex Root(double lambda) => Complex.Sqrt(lambda * lambda + Gamma * Gamma);

    private static void AssertPair(Oscillator oscillator, double r, Func<double, Complex> kernel, Complex expected) =>
        Assert.InRange((Transform(DigitalFilter.Of(oscillator, 48), r, kernel).Value / expected - 1).Magnitude, 0, 1e-8);

    private static (Complex Value, Complex Check) Transform(DigitalFilter filter, double r, Func<double, Complex> kernel)
    {
        var (value, check, offset) = (Complex.Zero, Complex.Zero, filter.Offset(r));
        for (var sample = (int)(-36 / filter.Step); sample < 16 / filter.Step; sample += 8)
        {
            var weights = filter.At(sample, offset);
            for (var lane = 0; lane < 8; lane++)
            {
                var term = filter.Step * kernel(filter.Wavenumbers(sample)[lane]);
                (value, check) = (value + term * weights.Value[lane], check + term * weights.Check[lane]);
            }
        }

        return (value, check);
    }
}
