using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Tests.Layered;

public class HalfSpaceTests
{
    private static readonly HalfSpace Ground = new(100);
    private static readonly ElectricDipole Dipole = new("hed", new(0, 0));
    private static readonly GroundedWire Wire = new("tx", [new(-500, 0), new(500, 0)]);
    private static readonly MagneticDipole Coil = new("vmd", new(0, 0), dip: 90);
    private static readonly WireLoop Loop = new("loop", [new(-0.5, -0.5), new(0.5, -0.5), new(0.5, 0.5), new(-0.5, 0.5)]);

    [Fact]
    public void At_zero_frequency_a_dipole_follows_Ohm_and_Biot_Savart()
    {
        var (e, h) = Ground.FieldAt(Dipole, new("r", 0, 200), 1e-12);
        AssertNear(new(-100 / (Math.Tau * 8e6), 0, 0), e, 1e-12);
        AssertNear(new(0, -1 / (2 * Math.Tau * 4e4), 1 / (2 * Math.Tau * 4e4)), h, 1e-10);
    }

    [Theory]
    [InlineData(1e5)]
    [InlineData(1e8)]
    public void Far_away_every_source_has_the_plane_waves_impedance(double frequency) =>
        Assert.All<Source>([Dipole, Wire, Coil, Loop], source =>
    {
        var (e, h) = Ground.FieldAt(source, new("r", 20_000, 45_000), frequency);
        var z = Complex.Sqrt(new(0, Math.Tau * frequency * Vacuum.Mu0 * 100));
        AssertNear(new(z * h.Y, -z * h.X, 0), e, 1e-5);
    });

    [Theory]
    [InlineData(0.001)]
    [InlineData(30)]
    [InlineData(20_000)]
    public void A_short_wire_is_a_dipole_and_a_small_loop_a_coil(double frequency)
    {
        var receiver = new Receiver("r", 700, -400);
        (Source, Source)[] pairs = [(new GroundedWire("w", [new(-0.5, 0), new(0.5, 0)]), Dipole), (Loop, Coil)];
        foreach (var (cable, point) in pairs)
        {
            var (got, wanted) = (Ground.FieldAt(cable, receiver, frequency), Ground.FieldAt(point, receiver, frequency));
            AssertNear(wanted.E, got.E, 1e-5);
            AssertNear(wanted.H, got.H, 1e-5);
        }
    }

    [Fact]
    public void Two_wires_read_each_other_alike()
    {
        var there = Ground.FieldAt(Wire, new("r", 100, 130) { Azimuth = 90, Length = 200 }, 300).E.Y * 200;
        var back = Ground.FieldAt(new GroundedWire("w", [new(100, 30), new(100, 230)]), new("r", 0, 0) { Length = 1000 }, 300).E.X * 1000;
        Assert.InRange((there / back - 1).Magnitude, 0, 1e-8);
    }

    [Fact]
    public void The_kernels_are_continuous_where_their_forms_change()
    {
        var (below, above) = (Complex.FromPolarCoordinates(28 - 1e-11, Math.PI / 4), Complex.FromPolarCoordinates(28 + 1e-11, Math.PI / 4));
        Assert.InRange((HalfSpaceKernels.I1K1(below).Slope / HalfSpaceKernels.I1K1(above).Slope - 1).Magnitude, 0, 1e-10);
        Assert.InRange((HalfSpaceKernels.I1K1LessI2K2(below) / HalfSpaceKernels.I1K1LessI2K2(above) - 1).Magnitude, 0, 1e-10);
        Assert.InRange(
            (HalfSpaceKernels.Remainder(new(0.3, 0.3), 3, 1) - HalfSpaceKernels.Remainder(new(0.3 + 1e-15, 0.3), 3, 1)).Magnitude,
            0,
            1e-13);
    }

    [Fact]
    public void What_has_no_closed_form_is_refused()
    {
        Assert.Throws<ArgumentException>(() => Ground.FieldAt(Dipole, new("r", 10, 0, z: 5), 1));
        Assert.Throws<ArgumentException>(() => Ground.FieldAt(new MagneticDipole("tilted", new(0, 0), dip: 45), new("r", 10, 0), 1));
        Assert.Throws<ArgumentException>(() => Ground.FieldAt(Wire, new("r", 10, 0), 1));
    }

    [Fact]
    public void Allowing_for_the_source_recovers_a_half_space_in_every_zone() =>
        Assert.All<Source>([Wire, Dipole, Loop, new PlaneWave("mt")], source =>
    {
        var receiver = new Receiver("r", 600, 4000) { Length = 50 };
        var apparent = new ApparentResistivity(source, receiver);
        for (var frequency = source is WireLoop ? 0.01 : 1e-5; frequency < 1e6; frequency *= 3)
        {
            var field = Ground.FieldAt(source, receiver, frequency);
            Assert.Equal(100, apparent.WithSource(field.E.X / field.H.Y, frequency), tolerance: 0.1);
        }
    });

    [Fact]
    public void Where_several_half_spaces_fit_none_is_given()
    {
        // Between 30° and 60° from the dipole's axis, Ex and Hy change sign on the way from the near field to the far.
        var answers = (
            from degrees in Enumerable.Range(30, 31)
            let receiver = new Receiver("r", 4000 * double.CosPi(degrees / 180.0), 4000 * double.SinPi(degrees / 180.0))
            let apparent = new ApparentResistivity(Dipole, receiver)
            from frequency in Enumerable.Range(-20, 60).Select(i => Math.Pow(10, i / 10.0))
            let field = Ground.FieldAt(Dipole, receiver, frequency)
            select apparent.WithSource(field.E.X / field.H.Y, frequency)).ToList();
        Assert.Contains(answers, double.IsNaN);
        Assert.All(answers.Where(double.IsFinite), answer => Assert.Equal(100, answer, tolerance: 2));
    }

    [Theory]
    [InlineData(0.5, SourceZone.Near)]
    [InlineData(8, SourceZone.Transition)]
    [InlineData(512, SourceZone.Far)]
    internal void Zones_follow_the_skin_depth(double frequency, SourceZone expected)
    {
        var receiver = new Receiver("r", 0, 4000);
        var (field, wave) = (Ground.FieldAt(Wire, receiver, frequency), Ground.FieldAt(new PlaneWave("mt"), receiver, frequency));
        Assert.Equal(expected, ApparentResistivity.Zone(Wire, receiver, frequency, field.E.X / field.H.Y, wave.E.X));
        Assert.Equal(100, ApparentResistivity.Cagniard(wave.E.X / wave.H.Y, frequency), tolerance: 1e-10);
    }

    private static void AssertNear(FieldVector wanted, FieldVector got, double tolerance) =>
        Assert.InRange((got - wanted).Length / wanted.Length, 0, tolerance);
}
