using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Tests.Layered;

public class FlatEarthLawTests
{
    private static readonly EarthModel Layers = new(
        new Layer(50, 100) { VerticalResistivity = 200 }, new Layer(5, 150) { Permeability = 2 },
        new Layer(400) { ColeCole = new(0.4, 0.01, 0.5) });

    [Fact]
    public void Cover_many_skin_depths_thick_hides_the_basement() =>
        Assert.Equal(Math.PI / 4, PlaneWaves.Impedance(new(new Layer(10, 1000), new Layer(5000)), 1000).Phase, 1e-12);

    [Fact]
    public void At_direct_current_a_wire_is_two_electrodes()
    {
        var field = Fields.Of(new(new Layer(100)), new GroundedWire("w", [new(-50, 0), new(50, 0)], 2), new("r", 80, 30), 1e-8).Total;
        static FieldVector Electrode(Point offset) => FieldVector.Along(offset, 100 * 2 / (Math.Tau * Math.Pow(offset.Length, 3)));
        Fields.AssertClose(Electrode(new(30, 30, 0)) - Electrode(new(130, 30, 0)), field.E, 1e-7);
    }

    [Fact]
    public void At_the_centre_of_a_square_loop_H_is_Biot_and_Savarts_and_E_vanishes_unflagged()
    {
        var loop = new WireLoop("l", [new(-50, -50), new(50, -50), new(50, 50), new(-50, 50)]);
        var field = Fields.Of(new(new Layer(1e4)), loop, new("r", 0, 0), 1e-4).Total;
        Fields.AssertClose(new(0, 0, 2 * Math.Sqrt(2) / (Math.PI * 100)), field.H, 1e-7);
        Assert.InRange(field.E.Length, 0, 1e-22);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1e-3, 40)]
    [InlineData(30, 90)]
    public void Deep_in_a_uniform_earth_a_dipole_has_its_whole_space_field_down_to_zero_offset(double offset, double dip)
    {
        var dipole = new ElectricDipole("d", new(0, 0, 5000), 20, dip);
        var field = Fields.Of(new(new Layer(10)), dipole, new("r", offset, 0, 5060), 1000).Total;

        // Ward and Hohmann (1988), eq. 2.40 and 2.42.
        var (r, p) = (new Point(offset, 0, 60), dipole.MomentVector);
        var gr = Complex.Sqrt(new(0, Math.Tau * 1000 * Vacuum.Mu0 / 10)) * r.Length;
        var spread = Complex.Exp(-gr) / (4 * Math.PI * Math.Pow(r.Length, 3));
        var e = FieldVector.Along(p.Dot(r) / r.Dot(r) * r, 3 + gr * (3 + gr)) - FieldVector.Along(p, 1 + gr * (1 + gr));
        Fields.AssertClose(new Field(10 * spread * e, FieldVector.Along(p.Cross(r), (1 + gr) * spread)), field, 1e-7);
    }

    [Fact]
    public void With_displacement_currents_an_earth_like_the_air_gives_the_free_space_field()
    {
        var earth = new EarthModel(new Layer(1e14)) { DisplacementCurrents = true };
        var dipole = new MagneticDipole("d", new(0, 0, -3), 30, 25);
        var simulation = new Simulation(earth, new([dipole], [new("r", 400, 300, 20)], [2e6])) { Tolerance = 1e-3 };
        var field = Simulator.Run(simulation, TestContext.Current.CancellationToken)[0, 0, 0].Total;
        Fields.AssertClose(FreeSpace.Field(dipole, new(400, 300, 23), 2e6, displacementCurrents: true), field, 1e-7);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(30, 180)]
    [InlineData(100, 400)]
    [InlineData(120, -25)]
    public void Source_and_receiver_can_be_exchanged(double electricZ, double magneticZ)
    {
        var electric = new ElectricDipole("e", new(10, 20, electricZ), 25, 35);
        var magnetic = new MagneticDipole("m", new(310, -200, magneticZ), 110, -50);
        var h = Fields.Of(Layers, electric, new("r", 310, -200, magneticZ), 40).Total.H.Dot(magnetic.MomentVector);
        var e = Fields.Of(Layers, magnetic, new("r", 10, 20, electricZ), 40).Total.E.Dot(electric.MomentVector);
        Assert.InRange((-new LayerStack(Layers, 40).At(magneticZ).Zeta * h / e - 1).Magnitude, 0, 1e-6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-15)]
    [InlineData(130)]
    public void A_sloping_wire_is_the_sum_of_its_dipoles(double receiverZ)
    {
        var (start, along) = (new Point(0, 0, 110), new Point(40, 30, 120));
        var receiver = new Receiver("r", 500, -200, receiverZ);
        var (rule, sum) = (GaussRule.Of(10), default(Field));
        for (var i = 0; i < rule.Count; i++)
        {
            var at = start + (1 + rule.Nodes[i]) / 2 * along;
            var (azimuth, dip) = (double.RadiansToDegrees(Math.Atan2(30, 40)), double.RadiansToDegrees(Math.Atan2(120, 50)));
            sum += Fields.Of(
                Layers, new ElectricDipole("d", new(at.X, at.Y, at.Z), azimuth, dip, 65 * rule.Weights[i]), receiver, 20).Total;
        }

        Fields.AssertClose(sum, Fields.Of(Layers, new GroundedWire("w", [new(0, 0, 110), new(40, 30, 230)]), receiver, 20).Total, 1e-6);
    }

    [Theory]
    [InlineData(-40, -10)]
    [InlineData(-40, 0)]
    [InlineData(150, 30)]
    public void A_small_upright_loop_is_a_magnetic_dipole_in_the_air_too(double z, double receiverZ)
    {
        var loop = new WireLoop("l", [new(0, -0.5, z - 0.5), new(0, 0.5, z - 0.5), new(0, 0.5, z + 0.5), new(0, -0.5, z + 0.5)]);
        var receiver = new Receiver("r", 200, 150, receiverZ);
        Fields.AssertClose(
            Fields.Of(Layers, new MagneticDipole("d", new(0, 0, z)), receiver, 100).Total,
            Fields.Of(Layers, loop, receiver, 100, 1e-6).Total, 1e-4);
    }

    [Fact]
    public void A_line_is_a_very_long_wire()
    {
        var receiver = new Receiver("r", 300, 0, 40);
        Fields.AssertClose(
            Fields.Of(Layers, new LineSource("l", 0), receiver, 50).Total,
            Fields.Of(Layers, new GroundedWire("w", [new(0, -3e6), new(0, 3e6)]), receiver, 50).Total,
            1e-6);
    }

    [Fact]
    public void A_receiver_wire_reads_the_voltage_that_exchanging_it_with_the_source_gives()
    {
        var forward =
            Fields.Of(Layers, new GroundedWire("w", [new(-200, 0), new(200, 0)]), new("r", 150, 120) { Length = 200, Azimuth = 90 }, 30);
        var back = Fields.Of(Layers, new GroundedWire("w", [new(150, 20), new(150, 220)]), new("r", 0, 0) { Length = 400 }, 30);
        Assert.InRange((200 * forward.Total.E.Y / (400 * back.Total.E.X) - 1).Magnitude, 0, 1e-6);
    }

    [Fact]
    public void Splitting_a_layer_changes_nothing()
    {
        var split = new EarthModel(
            Layers.Layers[0] with { Thickness = 30 }, Layers.Layers[0] with { Thickness = 70 }, Layers.Layers[1], Layers.Layers[2]);
        var (source, receiver) = (new ElectricDipole("d", new(0, 0, 30), 10, 20), new Receiver("r", 250, 100, 30));
        Fields.AssertClose(Fields.Of(Layers, source, receiver, 10).Total, Fields.Of(split, source, receiver, 10).Total, 1e-7);
    }
}
