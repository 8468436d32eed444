using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Tests.Layered;

public class FlatToleranceTests
{
    private static readonly int Cases =
        int.TryParse(Environment.GetEnvironmentVariable("EMCLUSTER_TEST_CASES"), out var cases) ? cases : 40;

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-5)]
    public void Random_readings_meet_their_tolerance_or_are_flagged_and_few_are(double tolerance)
    {
        var (readings, flagged, worst) = (0, 0, 0.0);
        for (var seed = 0; seed < Cases; seed++)
        {
            var random = new RandomCase(seed);
            var survey = new Survey(
                [random.Source(300)], Enumerable.Range(0, 3).Select(i => random.Receiver($"r{i}", 300)), [random.LogBetween(0.01, 3000)]);
            var simulation = new Simulation(random.Earth(), survey) { Tolerance = tolerance };
            var exact = Simulator.Run(simulation with { Tolerance = tolerance / 1000 }, TestContext.Current.CancellationToken);
            foreach (var (result, truth) in Simulator.Run(simulation, TestContext.Current.CancellationToken).All().Zip(exact.All()))
            {
                readings++;
                flagged += result.NumericalError > tolerance ? 1 : 0;
                var gap = Fields.Gap(truth.Total, result.Total);
                worst = Math.Max(worst, result.NumericalError > tolerance ? 0 : gap);
                Assert.True(result.NumericalError > tolerance
                    || gap <= tolerance, $"Seed {seed} is off by {gap:e1} and claims {result.NumericalError:e1}.");
            }
        }

        TestContext.Current.SendDiagnosticMessage($"{flagged} of {readings} flagged; the worst of the others is off by {worst:e1}.");
        Assert.InRange(flagged, 0, readings / 100);
    }

    [Fact]
    public void A_field_lost_in_rounding_is_flagged()
    {
        var survey = new Survey([new ElectricDipole("d", new(0, 0, 5000))], [new("r", 2000, 0, 5000)], [1000]);
        Assert.True(Simulator.Run(new(new(new Layer(1)), survey), TestContext.Current.CancellationToken).IsFlagged);
    }

    [Fact]
    public void A_coil_meets_the_tolerance_in_its_secondary_field_at_a_low_induction_number()
    {
        // McNeill (1980): the quadrature part is ωμσr²/4 of the primary, less a term in the cube of the induction number.
        var (dipole, receiver) = (new MagneticDipole("d", new(0, 0), dip: 90), new Receiver("r", 2, 0));
        var ratio = Fields.Of(new(new Layer(1000)), dipole, receiver, 100, 1e-4)
            .Total.H.Z / FreeSpace.Field(dipole, new(2, 0, 0), 100, false).H.Z;
        var gr = Complex.Sqrt(new(0, Math.Tau * 100 * Vacuum.Mu0 / 1000)) * 2;
        Assert.InRange(((ratio - 1) / (gr * gr / 4 - 4 * gr * gr * gr / 15) - 1).Magnitude, 0, 1e-4);
    }

    [Fact]
    public void The_filter_and_the_contour_agree_on_every_element()
    {
        var random = new RandomCase(7);
        foreach (var element in Enum.GetValues<Element>())
        {
            var stack = new LayerStack(random.Earth(), random.LogBetween(0.1, 100));
            var key = new TableKey(element, random.Between(0, 100), random.Between(-20, 100), Endless: element == Element.LevelWire);
            using var line = new LineSamples(stack);
            using var filter = new FilterTransform(line, key, 2, 7, 1e-10);
            var contour = new ContourTransform(stack, key, filter.Step, TestContext.Current.CancellationToken);
            foreach (var node in new[] { (int)(2.1 / filter.Step), (int)(6 / filter.Step) })
            {
                var (fast, slow) = (filter.At(node), contour.At(node));
                var (gaps, sizes) = (Transforms.Magnitudes(fast.Values - slow.Values), Transforms.Magnitudes(slow.Values));
                Assert.All(Enumerable.Range(0, 4), i =>
                    Assert.InRange(gaps[i], 0, Math.Min(1e-8 * sizes[i], 2 * (fast.Errors[i] + slow.Errors[i]) + 1e-14 * sizes[i])));
            }
        }
    }

    [Fact]
    public void The_vector_recursion_matches_a_scalar_one()
    {
        var stack = new LayerStack(new RandomCase(3).Earth(leastLayers: 4), 25);
        var lambdas = DigitalFilter.Of(Oscillator.J0, 16).Wavenumbers(-30);
        new TransmissionLine(stack, 0, 0).Respond(lambdas * lambdas, out var te, out var tm);
        for (var lane = 0; lane < ComplexVector.Lanes; lane++)
        {
            var square = lambdas[lane] * lambdas[lane];
            Complex Admittance(Func<Medium, (Complex Gamma, Complex Own)> mode) =>
                stack.Between(double.PositiveInfinity, 0).Aggregate(Complex.Zero, (load, slab) =>
            {
                var (gamma, own) = mode(slab.Medium);
                var tanh = double.IsInfinity(slab.Thickness) ? 1 : Complex.Tanh(gamma * slab.Thickness);
                return own * (load + own * tanh) / (own + load * tanh);
            });
            var magnetic = Admittance(
                m => Complex.Sqrt(square * m.Eta / m.EtaVertical + m.Zeta * m.Eta) is var gamma ? (gamma, m.Eta / gamma) : default);
            var electric = Admittance(m => Complex.Sqrt(square + m.Zeta * m.Eta) is var gamma ? (gamma, gamma / m.Zeta) : default);
            Assert.InRange((tm.Vi[lane] * magnetic - 1).Magnitude, 0, 1e-13);
            Assert.InRange((te.Vi[lane] * (electric + lambdas[lane] / stack.Media[0].Zeta) - 1).Magnitude, 0, 1e-13);
        }
    }
}
