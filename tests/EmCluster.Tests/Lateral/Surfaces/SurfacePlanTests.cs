using System.Numerics;
using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Simulations;
using EmCluster.Surveys;
using EmCluster.Tests.Lateral.Elements;

namespace EmCluster.Tests.Lateral.Surfaces;

public class SurfacePlanTests
{
    private static readonly EarthModel Layers = new(new Layer(100, 300) { VerticalResistivity = 250, Permeability = 1.5 }, new Layer(20));

    private static readonly Receiver[] Receivers =
    [
        new("ground", 420, 900), new("wire", 520, 900) { Length = 100, Azimuth = 20 },
        new("air", 400, 900, -150), new("deep", 420, 900, 60),
    ];

    private static readonly Source[] Sources =
    [
        new PlaneWave("wave", 30), new LineSource("line", 50), new MagneticDipole("coil", new(100, 0), 30, 40),
        new GroundedWire("wire", [new(-300, 0), new(200, 100)]), new ElectricDipole("dipole", new(100, 0), 30, 20),
        new WireLoop("loop", [new(0, 0), new(200, 0), new(100, 150, 30)]),
    ];

    [Fact]
    public void A_buried_dome_drawn_out_along_y_tends_to_the_ridge_that_the_strips_give()
    {
        var ridge = Run(Layers with { Relief = [new GaussianRidge(1, 50, 300, 400)] }, Sources, Receivers, 1e-5);
        double Gap(double widthY) =>
            WorstGap(ridge, Run(Layers with { Relief = [new GaussianDome(1, 50, 300, 400, 0, widthY)] }, Sources, Receivers, 1e-5));
        Assert.InRange(Gap(3e3), 1e-3, 0.1);
        Assert.InRange(Gap(1e6), 0, 2e-5);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(4)]
    public void A_hill_drawn_out_along_y_tends_to_the_ridge_that_finite_elements_give(int index)
    {
        var source = Sources[index];
        var hill = Run(Layers with { Relief = [new GaussianDome(0, 50, 300, 400, 0, 1e6)] }, [source], Receivers, 1e-4);
        var ridge = Layers with { Relief = [new GaussianRidge(0, 50, 300, 400)] };
        var expected = ElementSolution.Of(new(ridge, ElementSolution.Readings([source], Receivers), 30, 1e-3), degree: 1);
        Assert.All(expected.Zip(hill), pair => Assert.InRange(LevelGap(pair.First.Total, pair.Second.Total), 0, 1e-3));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_grid_sampled_from_a_dome_tends_to_the_dome(int number)
    {
        var dome = new GaussianDome(number, 40, 300, 300, 700, 400);
        Source[] sources = [Sources[0], Sources[3]];
        var expected = Run(Layers with { Relief = [dome] }, sources, Receivers, 1e-4);
        double[] Gaps(int cells)
        {
            // Uneven lines, none of them through a receiver.
            double[] Lines(double centre) =>
                [.. Enumerable.Range(0, cells + 1).Select(i => centre + 1.37 + 700 * Math.Sinh(3.0 * i / cells - 1.5))];
            var (x, y) = (Lines(dome.X), Lines(dome.Y));
            var grid = new GridRelief(number, x, y, y.SelectMany(_ => x, (east, north) => dome.HeightAt(north, east)));
            return [.. expected.Zip(Run(Layers with { Relief = [grid] }, sources, Receivers, 1e-3), (a, b) => LevelGap(a.Total, b.Total))];
        }

        // Heights err as the square of the cell. A point on the ground also feels the jumps in slope beside it, here 0.012.
        var (coarse, fine) = (Gaps(20), Gaps(160));
        bool FeelsSlope(int reading) => number == 0 && reading % Receivers.Length == 0;
        Assert.All(fine.Index(), gap => Assert.InRange(gap.Item, 0, FeelsSlope(gap.Index) ? 0.012 : coarse.Max() / 16));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(80.0)]
    public void Source_and_receiver_can_be_exchanged(double? depth)
    {
        var earth = Layers with
        {
            Relief = [RoughGrid(new(1), 0, 20, 900), new GaussianDome(1, -40, 0, 300, 200, 500), new StepRelief(0, 15, 0, 200)],
            Strike = 20,
        };
        var (here, there) = (new Location(-210, 33), new Location(305, 411, depth));
        Field Read(Dipole dipole, Location at) => Fields.Of(earth, dipole, new("r", at.X, at.Y, at.Z), 30, 1e-4).Total;
        var (a, b) = (Point.Direction(20, 30), Point.Direction(140, -55));
        var fromElectric = Read(new ElectricDipole("a", here, 20, 30), there);
        var fromMagnetic = Read(new MagneticDipole("a", here, 20, 30), there);
        var toElectric = Read(new ElectricDipole("b", there, 140, -55), here);
        var toMagnetic = Read(new MagneticDipole("b", there, 140, -55), here);
        var zeta = earth.MediaAt(30)[1].Zeta;
        Assert.InRange((fromElectric.E.Dot(b) - toElectric.E.Dot(a)).Magnitude, 0, 2e-4 * fromElectric.E.Length);
        Assert.InRange((fromMagnetic.H.Dot(b) - toMagnetic.H.Dot(a)).Magnitude, 0, 2e-4 * fromMagnetic.H.Length);
        Assert.InRange((fromMagnetic.E.Dot(b) + zeta * toElectric.H.Dot(a)).Magnitude, 0, 2e-4 * fromMagnetic.E.Length);
    }

    [Fact]
    public void Raising_every_interface_with_the_survey_on_the_ground_changes_nothing()
    {
        var plateau = new GridRelief(1, [-1e7, 1e7], [-1e7, 1e7], [25, 25, 25, 25]);
        var raised = Layers with { Relief = [new PolylineRelief(0, [0], [25]), plateau] };
        var results = Run(raised, [.. Sources[..^1], new WireLoop("loop", [new(0, 0), new(200, 0), new(100, 150)])], Receivers[..2], 1e-5);
        Assert.All(results, result => Fields.AssertClose(result.Flat, result.Total, 1e-5));
    }

    [Fact]
    public void Raising_the_ground_alone_gives_the_derivative_with_respect_to_the_cover()
    {
        EarthModel Cover(double more) => new(Layers.Layers[0] with { Thickness = 300 + more }, Layers.Layers[1]);
        SimulatedField[] Over(EarthModel earth, double tolerance) => Run(earth, Sources[..^1], Receivers[..2], tolerance);
        var expected = Over(Cover(0.1), 1e-9).Zip(Over(Cover(-0.1), 1e-9), (thick, thin) => 25 / 0.2 * (thick.Total - thin.Total));
        var raised = Over(Layers with { Relief = [new PolylineRelief(0, [0], [25])] }, 1e-5);
        Assert.All(raised.Zip(expected), pair => Fields.AssertClose(pair.First.Flat + pair.Second, pair.First.Total, 1e-5));
    }

    [Fact]
    public void With_displacement_currents_a_ridge_sends_out_the_wave_that_its_spectrum_gives()
    {
        var earth = new EarthModel(new Layer(3000) { Permittivity = 10 })
        {
            DisplacementCurrents = true,
            Relief = [new GaussianRidge(0, 50, 0, 400)],
        };
        var (air, ground) = (earth.MediaAt(3e4)[0], earth.MediaAt(3e4)[1]);
        var (e, k0) = (ground.Zeta / ground.Gamma, air.Gamma.Imaginary);

        // Hy is continuous across the ground, for each wavenumber k; k = k0 (1 ∓ u²) takes out the air's branch point.
        Complex Ratio(double k) => Complex.Sqrt(k * k - k0 * k0) / air.Eta * ground.Eta / Complex.Sqrt(k * k + ground.Zeta * ground.Eta);
        Complex Spectrum(double k) => 50 * 400 / Math.Sqrt(Math.PI) * Math.Exp(-k * k * 4e4) * Math.Cos(120 * k) * e
            * (air.Eta + (ground.Eta - air.Eta) / (1 + Ratio(k)));
        var expected = Enumerable.Range(-4000, 32000).Select(i => (i + 0.5) / 4000)
            .Aggregate(Complex.Zero, (sum, u) => sum + Spectrum(k0 * (1 + u * Math.Abs(u))) * k0 * Math.Abs(u) / 2000);

        var actual = Fields.Of(earth, new PlaneWave("tm"), new("r", 120, 0), 3e4, 2e-3).Anomaly.H.Y;
        Assert.InRange(expected.Magnitude, 0.01, 0.02);
        Assert.InRange((actual - expected).Magnitude, 0, 2e-4);
    }

    [Fact]
    public void Random_surfaces_meet_their_tolerance()
    {
        var cases = int.TryParse(Environment.GetEnvironmentVariable("EMCLUSTER_TEST_CASES"), out var count) ? count : 12;
        for (var seed = 0; seed < cases; seed++)
        {
            var random = new RandomCase(5000 + seed);
            var earth = random.Earth(leastLayers: 2);
            var (number, cover, width) = (seed % 3 / 2, earth.Depths[1], random.LogBetween(100, 2000));
            var height = random.Between(-0.3, 0.3) * Math.Min(Math.Min(cover, earth.Layers[1].Thickness), width);
            ReliefShape[] shapes =
            [
                new GaussianDome(number, height, random.Between(-500, 500), width, random.Between(-500, 500), random.LogBetween(100, 2000)),
                RoughGrid(random, number, height, 3 * width),
                new CosineRelief(number, height, 4 * width, random.Between(0, width)),
                new PolylineRelief(number, [-width, random.Between(-90, 90), width], [0, height, -height / 2]),
            ];
            var (source, receiver, frequency) = (random.Source(cover / 2), random.Receiver("r", cover / 2), random.LogBetween(0.1, 3000));
            earth = earth with { Relief = [shapes[seed % 4]], Strike = source is LineSource ? 90 : random.Between(0, 360) };
            SimulatedField[] At(double tolerance) => [.. Simulate(earth, [source], [receiver], tolerance, frequency).All()];
            if (!IsRefused(earth, source, receiver))
            {
                var (rough, fine) = (At(1e-3), At(1e-5));
                var (gap, estimate) = (WorstGap(fine, rough), rough[0].NumericalError);
                Assert.True(gap <= 1e-3 && estimate <= 1e-3, $"Seed {seed} is off by {gap:e1}, and estimates {estimate:e1}.");
            }
        }
    }

    [Fact]
    public void A_hill_meets_a_tolerance_of_seven_digits()
    {
        var hill = Layers with { Relief = [new GaussianDome(0, 50, 300, 400, 500, 500)] };
        Assert.InRange(WorstGap(Run(hill, [Sources[3]], Receivers, 1e-7), Run(hill, [Sources[3]], Receivers, 1e-5)), 1e-12, 1e-5);
    }

    [Fact]
    public void E_on_a_kink_of_the_ground_is_flagged_but_not_beside_it_nor_on_a_wire_across_it_nor_on_a_line_with_no_kink()
    {
        var roof = new GridRelief(0, [0, 100, 200, 300], [0, 400], [0, 10, 20, 0, 0, 10, 20, 0]);
        var earth = new EarthModel(new Layer(100)) { Relief = [roof] };
        Receiver[] receivers =
            [new("on", 200, 90), new("beside", 200.001, 90), new("across", 200, 90) { Length = 50 }, new("even", 100, 90)];
        var errors = Simulate(earth, [Sources[0]], receivers, 1e-3).All().Select(result => result.NumericalError).ToArray();
        Assert.Equal(double.PositiveInfinity, errors[0]);
        Assert.All(errors[1..], error => Assert.InRange(error, 0, 1e-3));
    }

    [Fact]
    public void What_first_order_cannot_give_is_refused_or_flagged()
    {
        var hill = Layers with { Relief = [new GaussianDome(0, 150, 300, 400, 800, 400)] };
        var simulation = new Simulation(hill, new([Sources[0]], Receivers[..1], [30]));
        Assert.True(Simulator.Run(simulation, TestContext.Current.CancellationToken).IsFlagged);
        var converged = simulation with { Order = ReliefOrder.Converged };
        Assert.Contains("first order only", Refusal(converged), StringComparison.Ordinal);
        var inHill = simulation with { Survey = new([new ElectricDipole("s", new(300, 800, -100))], Receivers[..1], [30]) };
        Assert.Contains("grounded above z = 0", Refusal(inHill), StringComparison.Ordinal);

        static string Refusal(Simulation refused) => Assert.Throws<InputException>(() => SimulationCheck.Require(refused)).Message;
    }

    private static GridRelief RoughGrid(RandomCase random, int number, double height, double reach)
    {
        double[] Lines() => [.. Enumerable.Range(-6, 13).Select(i => (i + random.Between(-0.3, 0.3)) * reach / 6)];
        return new(number, Lines(), Lines(), Enumerable.Range(0, 13 * 13).Select(_ => height * random.Between(0, 1)));
    }

    /// <summary>A random electrode with a z may be in a valley's air.</summary>
    private static bool IsRefused(EarthModel earth, Source source, Receiver receiver) =>
        Record.Exception(() => SimulationCheck.Require(new(earth, new([source], [receiver], [1])))) is InputException;

    private static SimulationResult Simulate(
        EarthModel earth, Source[] sources, Receiver[] receivers, double tolerance, double frequency = 30) => Simulator.Run(
            new(earth, new(sources, receivers, [frequency])) { Tolerance = tolerance, Order = ReliefOrder.First },
            TestContext.Current.CancellationToken);

    private static SimulatedField[] Run(EarthModel earth, Source[] sources, Receiver[] receivers, double tolerance)
    {
        SimulatedField[] results = [.. Simulate(earth, sources, receivers, tolerance).All()];
        Assert.All(results, result => Assert.InRange(result.NumericalError, 0, tolerance));
        return results;
    }

    /// <summary>The gap in H and in the horizontal E, which is left out in the air.</summary>
    private static double LevelGap(Field expected, Field actual) => Math.Max(
        Fields.Gap(expected.H, actual.H),
        double.IsNaN(actual.E.Length) ? 0 : Fields.Gap(expected.E with { Z = 0 }, actual.E with { Z = 0 }));

    private static double WorstGap(SimulatedField[] expected, SimulatedField[] actual) => expected.Zip(actual, (a, b) =>
        Math.Max(Fields.Gap(a.Total.H, b.Total.H), double.IsNaN(a.Total.E.Length) ? 0 : Fields.Gap(a.Total.E, b.Total.E))).Max();
}
