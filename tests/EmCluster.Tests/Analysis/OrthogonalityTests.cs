using System.Numerics;
using EmCluster.Analysis;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Surveys;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace EmCluster.Tests.Analysis;

public class OrthogonalityTests
{
    private static readonly OrthogonalityTest Test = new();

    [Fact]
    public void An_ellipse_has_the_axes_that_the_field_traces()
    {
        var random = new RandomCase(1);
        for (var i = 0; i < 50; i++)
        {
            var (x, y) =
                (new Complex(random.Between(-1, 1), random.Between(-1, 1)), new Complex(random.Between(-1, 1), random.Between(-1, 1)));
            var trace = Enumerable.Range(0, 20_000).Select(step => Complex.FromPolarCoordinates(1, step * Math.PI / 20_000))
                .Select(turn => new Complex((x * turn).Real, (y * turn).Real)).ToList();
            var (ellipse, tip) = (PolarizationEllipse.Of(x, y), trace.MaxBy(point => point.Magnitude));
            Assert.Equal(tip.Magnitude, ellipse.Major, 1e-6);
            Assert.Equal(trace.Min(point => point.Magnitude), Math.Abs(ellipse.Minor), 1e-4);
            Assert.Equal(0, Math.IEEERemainder(double.RadiansToDegrees(tip.Phase) - ellipse.Azimuth, 180), 0.01);
            Assert.Equal(Math.Sign((trace[1] / trace[0]).Phase), Math.Sign(ellipse.Minor));
        }
    }

    [Theory]
    [InlineData(1e-4, 108.43)]
    [InlineData(3, 85.86)]
    [InlineData(5, 85.11)]
    [InlineData(10, 90.33)]
    public void Round_a_dipole_the_angle_swings_about_a_right_one_but_is_always_right_on_the_axes(double gammaR, double angle)
    {
        Assert.Equal(angle, Test.Examine(OverHalfSpace(gammaR, 45)).Angle, 0.006);
        Assert.Equal(90, Test.Examine(OverHalfSpace(gammaR, 0)).Angle, 1e-9);
        Assert.Equal(90, Test.Examine(OverHalfSpace(gammaR, 90)).Angle, 1e-9);
    }

    [Fact]
    public void The_major_axis_resistivity_can_fall_below_the_true_one() =>
        Assert.Equal(0.67, Enumerable.Range(0, 91).Min(theta => Test.Examine(OverHalfSpace(5, theta)).RhoMajor), 0.01);

    [Fact]
    public void A_planted_galvanic_distortion_is_recovered_in_the_far_field()
    {
        var curve = Enumerable.Range(0, 8).Select(i => OverHalfSpace(3 * Math.Pow(2, i), 60)).Select(reading =>
        {
            var (ex, ey) = (reading.ElectricX.Value, reading.ElectricY.Value);
            return (reading.Frequency, Test.Examine(
                reading with { ElectricX = new(1.3 * ex - 0.4 * ey), ElectricY = new(1.3 * ey + 0.4 * ex) }));
        }).ToList();
        var band = GalvanicBand.Find(curve, 0.005)!.Value;
        Assert.Equal(0.4 / 1.3, band.Ratio, 2e-3);
        Assert.Equal(curve[^1].Frequency, band.To);
        Assert.InRange(band.From, curve[2].Frequency, curve[4].Frequency);
    }

    [Fact]
    public void The_stated_error_is_the_scatter_and_orthogonal_fields_pass_nineteen_times_in_twenty()
    {
        var (random, strict) = (new Random(5), new OrthogonalityTest(misalignment: 0));
        Amplitude Noisy(Complex value, double error) =>
            new(value + new Complex(Normal.Sample(random, 0, error), Normal.Sample(random, 0, error)), error);
        var results = Enumerable.Range(0, 600)
            .Select(_ => strict.Examine(new(1, Noisy(new(3, 3), 0.1), Noisy(new(1, 1), 0.2), Noisy(-1, 0.05), Noisy(3, 0.05)))).ToList();
        Assert.Equal(1, results.Average(result => result.AngleError) / results.Select(result => result.Angle).StandardDeviation(), 0.1);
        var mean = results.Aggregate(Complex.Zero, (sum, result) => sum + result.Galvanic) / results.Count;
        var scatter = Math.Sqrt(results.Average(result => Math.Pow((result.Galvanic - mean).Magnitude, 2)) / 2);
        Assert.Equal(1, results.Average(result => result.GalvanicError) / scatter, 0.1);
        Assert.InRange(results.Count(result => result.Verdict == Verdict.Orthogonal) / 600.0, 0.92, 0.98);
    }

    [Fact]
    public void A_circular_vanishing_or_noisy_field_gets_no_verdict() => Assert.All(
        new VectorReading[]
        {
            new(1, new(1), new(Complex.ImaginaryOne), new(0), new(1)), new(1, new(0), new(0), new(0), new(1)),
            new(1, new(1, 2), new(0, 2), new(0), new(1)),
        },
        reading => Assert.Equal(Verdict.Undecided, Test.Examine(reading).Verdict));

    private static VectorReading OverHalfSpace(double gammaR, double theta)
    {
        var (sin, cos) = double.SinCosPi(theta / 180);
        var frequency = gammaR * gammaR / (1e6 * Math.Tau * Vacuum.Mu0);
        var (e, h) = new HalfSpace(1).FieldAt(new ElectricDipole("d", new(0, 0)), new("r", 1000 * cos, 1000 * sin), frequency);
        return new(frequency, new(e.X), new(e.Y), new(h.X), new(h.Y));
    }
}
