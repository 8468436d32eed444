using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Surveys;
using static EmCluster.Tests.Sheets.Sheet;

namespace EmCluster.Tests.Sheets;

public class SheetLawTests
{
    private static readonly SheetPatch Pond = SheetPatch.Rectangle((0, 1000), (-500, 500), conductance: 12, resistance: 2e4);

    private static readonly Dictionary<string, Source> Sources = new Source[]
    {
        new PlaneWave("wave", 30),
        new GroundedWire("wire", [new(-300, 0), new(200, 100)]),
        new GroundedWire("borehole", [new(0, 0), new(100, 0, 250)]),
        new WireLoop("loop", [new(0, 0), new(200, 0), new(0, 200)]),
        new ElectricDipole("buried", new(0, 0, 120), 20, 40),
        new MagneticDipole("coil", new(0, 0, -30), 10, 50),
        new LineSource("line", -100, -50),
    }.ToDictionary(source => source.Name);

    public static TheoryData<string> SourceNames => [.. Sources.Keys];

    [Theory]
    [MemberData(nameof(SourceNames))]
    public void A_uniform_sheet_is_two_very_thin_layers(string source)
    {
        const double Thin = 1e-3;
        var layers = new EarthModel(new Layer(Thin / 3, Thin), new Layer(5e4 / Thin, Thin), new Layer(100));
        foreach (var z in new[] { 0, 60, -20 })
        {
            var receiver = new Receiver("r", 700, 900, z);
            var expected = Fields.Of(layers, Sources[source], receiver, 20, 1e-6).Total;
            var actual = Fields.Of(On(100, 3, 5e4), Sources[source], receiver, 20, 1e-6).Total;
            Fields.AssertClose(expected, actual, 5e-5);
        }
    }

    [Fact]
    public void The_field_in_the_ocean_recovers_over_the_adjustment_distance()
    {
        // Eq. 1.32, on a mantle so conductive that |Zτ| is 0.003.
        const double Frequency = 1e-6;
        var earth = On(0.01, 100, 1e8, SheetPatch.Rectangle((-Open, 0), conductance: 10_000));
        var results = Solve(earth, new PlaneWave("tm"), At((-5e5, 0), (-15e5, 0)), Frequency, 1e-4);
        var far = PlaneWaves.Impedance(On(0.01, 10_000, 1e8), Frequency);
        var distance = 1e6 / Complex.Log((results[0].Total.E.X - far) / (results[1].Total.E.X - far)).Real;
        Assert.Equal(1, distance / Math.Sqrt(10_000 * 1e8), tolerance: 0.005);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(90)]
    public void Far_from_an_open_coast_each_side_has_its_own_impedance(double azimuth)
    {
        var earth = On(10, 10, 1e5, SheetPatch.Rectangle((-Open, 0), conductance: 10_000));
        var results = Solve(earth, new PlaneWave("w", azimuth), At((-3e7, 0), (3e7, 0)), 0.1, 1e-3);
        Fields.AssertClose(Fields.Of(On(10, 10_000, 1e5), new PlaneWave("w", azimuth), new("r", 0, 0), 0.1).Total, results[0].Total, 1e-3);
        Fields.AssertClose(results[1].Flat, results[1].Total, 1e-3);
    }

    [Fact]
    public void Resistance_does_not_touch_current_along_the_strike()
    {
        // With no conductance on land the resistance makes the system very ill conditioned, and a small residual misleads.
        var (ocean, receivers) = (SheetPatch.Rectangle((-Open, 0), conductance: 16_000), At((-5e4, 0), (-100, 0), (100, 0), (1e5, 0)));
        AssertClose(
            Solve(On(100, 0, 0, ocean), new PlaneWave("te", 90), receivers, 1e-3, 1e-3),
            Solve(On(100, 0, 1e8, ocean), new PlaneWave("te", 90), receivers, 1e-3, 1e-3),
            2e-3);
    }

    [Theory]
    [InlineData("wave")]
    [InlineData("line")]
    public void A_sheet_agrees_with_the_converged_solver_on_thin_blocks(string source)
    {
        const double Thin = 0.5;
        var blocks = new EarthModel(new Layer(Thin / 2, Thin), new Layer(1e5 / Thin, Thin), new Layer(100))
        {
            Blocks = [new(0, 2000, 0, Thin, Thin / 40), new(1000, 3000, Thin, 2 * Thin, 1e4 / Thin)],
        };
        var sheet = On(100, 2, 1e5, SheetPatch.Rectangle((0, 2000), conductance: 40), SheetPatch.Rectangle((1000, 3000), resistance: 1e4));
        Receiver[] receivers = [.. At((-400, 0), (500, 0), (1500, 0), (2500, 0)), new("deep", 1200, 0, 300)];
        AssertClose(Solve(blocks, Sources[source], receivers, 2, 2e-3), Solve(sheet, Sources[source], receivers, 2, 1e-3), 5e-3);
    }

    [Fact]
    public void A_wire_across_an_edge_and_a_wire_beside_the_patch_are_reciprocal()
    {
        // The first is impressed on the mesh, and the second scatters from its exact field: two formulations.
        var earth = On(100, 1, 1e5, Pond);
        var (across, beside) = (new Receiver("a", 100, 100) { Length = 600 }, new Receiver("b", 900, 1500) { Length = 400, Azimuth = 90 });
        var there = Solve(earth, new GroundedWire("a", [new(-200, 100), new(400, 100)]), [beside], 30, 5e-3)[0];
        var back = Solve(earth, new GroundedWire("b", [new(900, 1300), new(900, 1700)]), [across], 30, 5e-3)[0];
        Assert.InRange((400 * there.Total.E.Y / (600 * back.Total.E.X) - 1).Magnitude, 0, 3e-3);
        Assert.True(there.Anomaly.E.Length > 0.2 * there.Total.E.Length);
    }

    [Fact]
    public void A_coil_over_a_patch_and_a_buried_dipole_are_reciprocal()
    {
        var (earth, zeta) = (On(100, 1, 1e5, Pond), new Complex(0, Math.Tau * 200 * Vacuum.Mu0));
        var e = Solve(earth, new MagneticDipole("m", new(300, 0, -40), dip: 90), [new("r", 500, 900, 150)], 200, 0.02)[0].Total.E.X;
        var h = Solve(earth, new ElectricDipole("p", new(500, 900, 150)), [new("r", 300, 0, -40)], 200, 0.02)[0].Total.H.Z;
        Assert.InRange((-zeta * h / e - 1).Magnitude, 0, 0.01);
    }

    [Fact]
    public void Turning_the_model_turns_the_fields()
    {
        var alongY = On(50, 5, 1e6, SheetPatch.Rectangle((0, 3000), conductance: 500));
        var alongX = On(50, 5, 1e6, SheetPatch.Rectangle((-Open, Open), (0, 3000), conductance: 500));
        var before = Solve(alongY, new PlaneWave("w", 40), At((2999, 0)), 1, 1e-3)[0].Total;
        var after = Solve(alongX, new PlaneWave("w", 130), At((0, 2999)), 1, 1e-3)[0].Total;
        Fields.AssertClose(before, new(after.E.InFrame(90), after.H.InFrame(90)), 1e-4);
    }

    [Fact]
    public void The_error_estimate_bounds_the_error()
    {
        var random = new Random(8);
        for (var trial = 0; trial < 8; trial++)
        {
            double Decades(double from, double to) => Math.Pow(10, double.Lerp(from, to, random.NextDouble()));
            var width = Decades(3, 6);
            var patch = SheetPatch.Rectangle((0, width), null, Decades(2, 4), Decades(4, 9));
            var earth = On(Decades(1, 3), Decades(0, 2), Decades(4, 9), patch);
            var (wave, frequency) = (new PlaneWave("w", 45), Decades(-4, -1));
            var receivers = At((-width * Decades(-3, 0), 0), (width * Decades(-3, -0.1), 0));
            var exact = Solve(earth, wave, receivers, frequency, 1e-4);
            foreach (var (rough, fine) in Solve(earth, wave, receivers, frequency, 0.02).Zip(exact))
            {
                Assert.InRange(Fields.Gap(fine.Total, rough.Total), 0, rough.NumericalError + 1e-4);
            }
        }
    }
}
