using EmCluster.Earth;
using EmCluster.Lateral;
using EmCluster.Lateral.Elements;
using EmCluster.Numerics;
using EmCluster.Surveys;
using static EmCluster.Tests.Lateral.Elements.ElementSolution;

namespace EmCluster.Tests.Lateral.Elements;

public class ConvergedPlanTests
{
    private static readonly Layer Cover = new(50, 300) { VerticalResistivity = 120, Permeability = 1.5, ColeCole = new(0.3, 0.01, 0.5) };
    private static readonly Layer Basement = new(500) { Permeability = 2 };
    private static readonly EarthModel Ridge = new(new(20, 400), new(600)) { Relief = [new GaussianRidge(1, 240, 0, 500)] };

    private static readonly Dictionary<string, Source> Sources = new Source[]
    {
        new GroundedWire("crooked wire", [new(-200, -100), new(0, 50), new(150, 100)], 2),
        new GroundedWire("borehole wire", [new(0, 0), new(30, 0, 150)]),
        new WireLoop("loop", [new(-100, -100), new(100, -100), new(0, 100)]),
        new ElectricDipole("buried dipole", new(0, 0, 100), azimuth: 30, dip: 40),
        new MagneticDipole("coil on the ground", new(0, 0), azimuth: 70, dip: 50),
        new MagneticDipole("coil in the air", new(0, 0, -100), azimuth: 10, dip: 20),
        new LineSource("line", -300, -500),
        new PlaneWave("plane wave", 35),
    }.ToDictionary(source => source.Name);

    public static TheoryData<string> SourceNames => [.. Sources.Keys];

    [Theory]
    [MemberData(nameof(SourceNames))]
    public void A_uniform_shift_of_an_interface_is_the_flat_earth_with_that_thickness(string name)
    {
        var earth = new EarthModel(Cover, Basement) { Relief = [Shift(1, 80)], Strike = name == "line" ? 90 : 70 };
        var readings = Readings([Sources[name]], new("wire", 700, 1300) { Length = 100, Azimuth = 20 }, new("buried", 500, 1200, 60));

        var shifted = Of(new(earth, readings, 20, 1e-3));

        var exact = Flat(new(Cover with { Thickness = 220 }, Basement), readings, 20);
        Assert.All(shifted.Zip(exact), pair => Assert.InRange(pair.First.DistanceFrom(pair.Second.Value), 0, 1e-3));
    }

    [Fact]
    public void A_coil_over_high_relief_on_a_strong_conductor_needs_no_refinement()
    {
        // The skin depth is a quarter of the relief's height, so a mesh that ended by the skin depth would bend at its bottom.
        var earth = new EarthModel(new(16, 130), new(0.15)) { Relief = [new GaussianRidge(1, 45, 640, 325)] };
        var readings = Readings([new MagneticDipole("coil", new(0, 0), dip: 90)], new Receiver("r", 700, 1070));

        Assert.InRange(Of(new(earth, readings, 260, 1e-3))[0].EstimatedError, 0, 1e-3);
    }

    [Fact]
    public void Raised_ground_carries_its_wire_and_receivers_with_it()
    {
        var readings = Readings([Sources["crooked wire"]], new("broadside", 0, 1500), new("inline", 1500, 0));

        var raised = Of(new(new(Cover, Basement) { Relief = [Shift(0, 100)] }, readings, 20, 1e-3));

        var exact = Flat(new(Cover with { Thickness = 400 }, Basement), readings, 20);
        Assert.All(raised.Zip(exact), pair => Assert.InRange(pair.First.DistanceFrom(pair.Second.Value), 0, 1e-3));
    }

    [Theory]
    [InlineData("plane wave")]
    [InlineData("buried dipole")]
    public void A_block_open_at_both_ends_is_a_layer_with_displacement_currents_too(string name)
    {
        var earth = new EarthModel(new Layer(2e4) { Permittivity = 20 }) { DisplacementCurrents = true };
        var block = new Block(double.NegativeInfinity, double.PositiveInfinity, 150, double.PositiveInfinity, 3000);
        var readings = Readings([Sources[name]], new Receiver("r", 100, 300));

        var solution = Of(new(earth with { Blocks = [block] }, readings, 1e4, 1e-3))[0];

        var layers = new EarthModel(earth.Layers[0] with { Thickness = 150 }, new(3000)) { DisplacementCurrents = true };
        var (before, after) = (Flat(earth, readings, 1e4)[0].Value, Flat(layers, readings, 1e4)[0].Value);

        // The incident wave stays that of the earth without the block, and H at the ground is twice it over 1 + Z/Z₀.
        System.Numerics.Complex Loading(Field field) => 1 + field.E.X / field.H.Y / (Vacuum.Mu0 * Vacuum.SpeedOfLight);
        Assert.InRange(solution.DistanceFrom(Sources[name] is PlaneWave ? Loading(before) / Loading(after) * after : after), 0, 1e-3);
    }

    [Fact]
    public void A_block_that_cuts_an_interface_changes_nothing_if_it_is_like_both_sides()
    {
        var earth = new EarthModel(new(100, 400), new(100)) { Relief = Ridge.Relief, Blocks = [new(-200, 900, 250, 400, 100)] };
        var readings = Readings([Sources["plane wave"]], new("over the crest", 0, 0), new("over the crossing", 340, 0));

        var solutions = Of(new(earth, readings, 10, 1e-3));

        var exact = Flat(new(new Layer(100)), readings, 10);
        Assert.All(solutions.Zip(exact), pair => Assert.InRange(pair.First.DistanceFrom(pair.Second.Value), 0, 1e-4));
    }

    [Fact]
    public void Source_and_receiver_exchange_over_hills()
    {
        var earth = new EarthModel(Cover, Basement)
        {
            Relief = [new GaussianRidge(0, 100, 200, 400), new StepRelief(1, 90, 0, 500)],
            Strike = 80,
        };
        var (dipole, coil) = (new ElectricDipole("e", new(0, 0), azimuth: 25), new MagneticDipole("m", new(500, 1200, 40), 60, 35));
        Reading[] readings = [new(dipole, new("at the coil", 500, 1200, 40)), new(coil, new("at the dipole", 0, 0))];

        // Separate problems have separate meshes, so the symmetry of one matrix proves nothing here.
        var (there, back) = (Of(new(earth, readings[..1], 30, 1e-3))[0], Of(new(earth, readings[1..], 30, 1e-3))[0]);

        var expected = -earth.MediaAt(30)[1].Zeta * there.Total.H.Dot(coil.MomentVector);
        Assert.InRange((back.Total.E.Dot(dipole.MomentVector) - expected).Magnitude / back.Total.E.Length, 0, 1e-3);
    }

    [Fact]
    public void A_receiver_wire_on_a_slope_reads_the_voltage_that_a_draped_source_wire_would_cause()
    {
        var earth = new EarthModel(new Layer(100)) { Relief = [new GaussianRidge(0, 150, 0, 300)] };
        (Location At, Point Half) first = (new(-200, 0), 100 * Point.Direction(0)), second = (new(250, 1500), 100 * Point.Direction(40));
        System.Numerics.Complex Voltage((Location At, Point Half) from, (Location At, Point Half) to)
        {
            Location End(double side) => new(from.At.X + side * from.Half.X, from.At.Y + side * from.Half.Y);
            var azimuth = double.RadiansToDegrees(Math.Atan2(to.Half.Y, to.Half.X));
            var receiver = new Receiver("r", to.At.X, to.At.Y) { Length = 200, Azimuth = azimuth };
            return Of(new(earth, [new(new GroundedWire("s", [End(-1), End(1)]), receiver)], 10, 1e-3))[0].Total.E.Dot(2 * to.Half);
        }

        Assert.InRange((Voltage(first, second) / Voltage(second, first) - 1).Magnitude, 0, 1e-3);
    }

    [Fact]
    public void Each_degree_cuts_the_error_several_times_and_the_estimate_covers_it()
    {
        var readings = Readings([Sources["plane wave"]], [.. Enumerable.Range(0, 12).Select(i => new Receiver($"r{i}", 70 * i, 0))]);
        var best = Of(new(Ridge, readings, 5, 1e-6));

        var errors = new[] { 1e-2, 1e-3, 1e-4 }.Select(tolerance => Of(new(Ridge, readings, 5, tolerance)))
            .Select(all => (
                True: all.Zip(best).Max(pair => pair.First.DistanceFrom(pair.Second.Total)),
                Told: all.Max(one => one.EstimatedError)))
            .ToList();

        Assert.All(errors.Zip(errors.Skip(1)), pair => Assert.True(pair.Second.True < pair.First.True / 3));
        Assert.All(errors, error => Assert.InRange(error.Told, error.True, 20 * error.True));
    }

    [Fact]
    public void A_point_receiver_on_a_corner_of_the_ground_has_no_finite_E_but_a_wire_across_it_has()
    {
        var earth = new EarthModel(new Layer(100)) { Relief = [new PolylineRelief(0, [0, 300], [0, 100])] };
        var readings = Readings([Sources["plane wave"]], new("point", 300, 0), new("wire", 300, 0) { Length = 50 });

        var solutions = Of(new(earth, readings, 10, 1e-2));

        Assert.Equal(double.PositiveInfinity, solutions[0].Error.E);
        Assert.InRange(solutions[0].Error.H / solutions[0].Scale.H, 0, 1e-2);
        Assert.InRange(solutions[1].EstimatedError, 0, 1e-2);
    }

    [Fact]
    public void A_share_is_the_same_whatever_was_computed_before_it()
    {
        var problem = new AnomalyProblem(Ridge, Readings([Sources["crooked wire"]], new Receiver("r", 200, 3000)), 5, 1e-2);
        var (plan, cancel) = (ConvergedPlan.For(problem), TestContext.Current.CancellationToken);
        var first = plan.Share(1, cancel);

        plan.Share(0, cancel);

        Assert.Equal(first, ConvergedPlan.For(problem).Share(1, cancel));
        Assert.Throws<OperationCanceledException>(() => plan.Share(0, new(canceled: true)));
    }

    private static PolylineRelief Shift(int interfaceNumber, double height) => new(interfaceNumber, [0], [height]);
}
