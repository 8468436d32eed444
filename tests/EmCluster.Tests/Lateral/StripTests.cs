using EmCluster.Earth;
using EmCluster.Lateral;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Tests.Lateral;

public class StripTests
{
    private static readonly int Cases =
        int.TryParse(Environment.GetEnvironmentVariable("EMCLUSTER_TEST_CASES"), out var cases) ? cases : 20;

    private static readonly EarthModel Ridge = new(new Layer(20, 300) { VerticalResistivity = 50 }, new Layer(600) { Permeability = 1.5 })
    {
        Relief = [new GaussianRidge(1, 40, 700, 300)],
    };

    [Theory]
    [InlineData(1e-3, 0.5)]
    [InlineData(1e-3, 2000)]
    [InlineData(1e-6, 30)]
    public void Dense_receivers_that_are_interpolated_read_what_sparse_ones_do(double tolerance, double frequency)
    {
        Source[] sources = [new GroundedWire("wire", [new(-300, 0), new(300, 200)]), new PlaneWave("wave", 20)];
        Receiver[] dense = [.. Enumerable.Range(0, 400).Select(i => new Receiver($"r{i}", -500 + 5.1 * i, 900 + i))];
        SimulationResult Run(IEnumerable<Receiver> receivers, double within) => Simulator.Run(
            new(Ridge, new(sources, receivers, [frequency])) { Order = ReliefOrder.First, Tolerance = within },
            TestContext.Current.CancellationToken);

        var interpolated = Run(dense, tolerance).All().Where((_, i) => i % 400 % 57 == 0);
        var direct = Run(dense.Where((_, i) => i % 57 == 0), tolerance / 10).All();

        Assert.All(interpolated.Zip(direct), pair => Assert.InRange(
            Math.Max(Fields.Gap(pair.Second.Total.E, pair.First.Total.E), Fields.Gap(pair.Second.Total.H, pair.First.Total.H)),
            0,
            tolerance / 3));
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-5)]
    public void A_uniform_shift_gives_the_derivative_of_the_flat_field_for_any_source(double tolerance)
    {
        for (var seed = 0; seed < Cases; seed++)
        {
            var random = new RandomCase(seed);
            var earth = random.Earth(leastLayers: 2);
            var (cover, frequency) = (earth.Depths[1], random.LogBetween(0.1, 1000));
            var (source, receiver) = (random.Source(cover / 2), random.Receiver("r", cover / 2));
            var height = Math.Min(cover, earth.Layers[1].Thickness) / 5;
            Field Raised(double share) => Fields.Of(
                new([earth.Layers[0] with { Thickness = cover - share * height },
                    earth.Layers[1] with { Thickness = earth.Layers[1].Thickness + share * height }, .. earth.Layers[2..]]),
                source,
                receiver,
                frequency,
                1e-8).Total;
            var expected = Raised(0) + (2 / 0.06 * (Raised(0.02) - Raised(-0.02)) - 1 / 0.24 * (Raised(0.04) - Raised(-0.04)));

            // A plane wave is scaled by the flat earth's H, which a uniform shift leaves as it is.
            var shifted =
                earth with { Relief = [new PolylineRelief(1, [0], [height])], Strike = source is LineSource ? 90 : random.Between(0, 360) };
            var actual = Fields.Of(shifted, source, receiver, frequency, tolerance).Total;
            var gap = Math.Max(Fields.Gap(expected.H, actual.H), receiver.Location.Z < 0 ? 0 : Fields.Gap(expected.E, actual.E));
            Assert.True(gap <= tolerance, $"Seed {seed} is off by {gap:e1}.");
        }
    }

    [Fact]
    public void Random_relief_meets_its_tolerance()
    {
        for (var seed = 0; seed < Cases; seed++)
        {
            var random = new RandomCase(1000 + seed);
            var earth = random.Earth(leastLayers: 2);
            var (height, x, width) = (random.Between(-0.3, 0.3) * Math.Min(earth.Depths[1], earth.Layers[1].Thickness), random.Between(
                -500, 500), random.LogBetween(30, 1000));
            ReliefShape[] shapes =
            [
                new GaussianRidge(1, height, x, width), new StepRelief(1, height, x, width), new CosineRelief(1, height, 4 * width, x),
                new PolylineRelief(1, [x - width, x, x + width / 2], [0, height, -height / 2]),
            ];
            var (source, receiver) = (random.Source(earth.Depths[1] / 2), random.Receiver("r", earth.Depths[1] / 2));
            earth = earth with { Relief = [shapes[seed % 4]], Strike = source is LineSource ? 90 : random.Between(0, 360) };
            var frequency = random.LogBetween(0.1, 1000);
            var (rough, fine) =
                (Fields.Of(earth, source, receiver, frequency, 1e-3).Total, Fields.Of(earth, source, receiver, frequency, 1e-6).Total);
            var gap = Math.Max(Fields.Gap(fine.H, rough.H), receiver.Location.Z < 0 ? 0 : Fields.Gap(fine.E, rough.E));
            Assert.True(gap <= 1e-3, $"Seed {seed} is off by {gap:e1}.");
        }
    }

    [Fact]
    public void Source_and_receiver_can_be_exchanged()
    {
        var (a, b) = (new ElectricDipole("a", new(0, 0, 50), 20, 30), new ElectricDipole("b", new(1200, 900, 500), 140, -15));
        var forward = Fields.Of(Ridge, a, new("r", 1200, 900, 500), 8, 1e-6).Anomaly.E.Dot(b.MomentVector);
        var back = Fields.Of(Ridge, b, new("r", 0, 0, 50), 8, 1e-6).Anomaly.E.Dot(a.MomentVector);
        Assert.InRange((forward / back - 1).Magnitude, 0, 1e-4);
    }

    [Fact]
    public void Turning_the_survey_with_the_strike_turns_the_field()
    {
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(35));
        Location Turned(double x, double y) => new(x * cos - y * sin, x * sin + y * cos);
        var straight = Fields.Of(Ridge, new GroundedWire("w", [new(-300, 0), new(300, 100)]), new("r", 900, 2000), 16, 1e-5).Total;
        var turned = Fields.Of(
            Ridge with { Strike = 125 }, new GroundedWire("w", [Turned(-300, 0), Turned(300, 100)]),
            new("r", Turned(900, 2000).X, Turned(900, 2000).Y), 16, 1e-5).Total;
        Fields.AssertClose(straight, new(turned.E.InFrame(35), turned.H.InFrame(35)), 1e-5);
    }

    [Fact]
    public void A_polyline_through_a_cosine_gives_the_cosines_anomaly()
    {
        // The polyline ends where the cosine is zero, so that it is flat beyond.
        var cosine = new CosineRelief(1, 30, 900, 100);
        var x = Enumerable.Range(-9000, 18001).Select(i => 325 + 5.0 * i).ToList();
        var (wave, receiver) = (new PlaneWave("p", 30), new Receiver("r", 250, 0));
        Fields.AssertClose(
            Fields.Of(Ridge with { Relief = [cosine] }, wave, receiver, 50, 1e-6).Anomaly,
            Fields.Of(Ridge with { Relief = [new PolylineRelief(1, x, x.Select(cosine.HeightAt))] }, wave, receiver, 50, 1e-6).Anomaly,
            1e-3);
    }

    [Fact]
    public void A_source_on_the_undulating_interface_is_refused_at_first_order()
    {
        var survey = new Survey([new GroundedWire("well", [new(0, 0), new(0, 0, 400)])], [new("r", 500, 0)], [1]);
        var fault = Assert.Throws<InputException>(
            () => Simulator.Run(new(Ridge, survey) { Order = ReliefOrder.First }, TestContext.Current.CancellationToken));
        Assert.Contains("\"well\" touches interface 1", fault.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void MacInness_measure_joins_height_over_skin_depth_and_slope()
    {
        var validity = Assert.Single(ReliefValidity.Of(Ridge, 100));
        Assert.Equal(
            double.Hypot(40 / Math.Sqrt(2 * 20 / (Math.Tau * 100 * Vacuum.Mu0)), 40 / 300.0 * Math.Sqrt(2 / Math.E)),
            validity.Measure, 1e-12);
        Assert.Equal(40 / 300.0, validity.HeightOverDepth, 1e-12);
    }
}
