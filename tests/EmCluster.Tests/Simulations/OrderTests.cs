using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Tests.Simulations;

public class OrderTests
{
    private static readonly PlaneWave Wave = new("p");
    private static readonly Receiver Crest = new("r", 0, 0);

    [Fact]
    public void The_error_of_first_order_falls_as_the_height_squared()
    {
        var (wire, receiver) = (new GroundedWire("w", [new(-2500, 0), new(-1500, 0)]), new Receiver("r", 100, 800));
        double Error(double height) => Fields.Gap(
            Fields.Of(Ridge(height), wire, receiver, 2, 1e-4, ReliefOrder.Converged).Total,
            Fields.Of(Ridge(height), wire, receiver, 2, 1e-5).Total);
        Assert.Equal(2, Math.Log2(Error(40) / Error(20)), 0.15);
    }

    [Theory]
    [InlineData(ReliefOrder.First, 20)]
    [InlineData(ReliefOrder.First, 160)]
    [InlineData(ReliefOrder.Second, 80)]
    [InlineData(ReliefOrder.Second, 160)]
    public void The_estimate_of_an_orders_error_covers_it_without_dwarfing_it(ReliefOrder order, double height)
    {
        var series = Fields.Of(Ridge(height), Wave, Crest, 0.5, 1e-4, order);
        var error = Fields.Gap(Fields.Of(Ridge(height), Wave, Crest, 0.5, 1e-4, ReliefOrder.Converged).Total, series.Total);
        Assert.InRange(series.OrderError / error, 1, 6);
    }

    [Theory]
    [InlineData(10, ReliefOrder.First)]
    [InlineData(80, ReliefOrder.Converged)]
    public void Auto_takes_first_order_only_where_it_is_good_to_one_per_cent(double height, ReliefOrder expected) =>
        Assert.Equal(expected, Fields.Of(Ridge(height), Wave, Crest, 0.5, 1e-3, ReliefOrder.Auto).Order);

    [Fact]
    public void Auto_does_not_stop_at_first_order_where_a_small_anomaly_builds_up_along_a_guided_wave()
    {
        static EarthModel Reservoir(double thickness) =>
            new(new Layer(0.3, 2000), new Layer(1, 1100 - thickness), new Layer(30, thickness), new Layer(1));
        var (source, receiver) = (new ElectricDipole("s", new(0, 0, 1950)), new Receiver("r", 15_000, 0, 1999));
        var first = Fields.Of(Reservoir(100) with { Relief = [new PolylineRelief(2, [0], [3])] }, source, receiver, 1, 1e-3);
        var error = Fields.Gap(Fields.Of(Reservoir(103), source, receiver, 1, 1e-5).Total, first.Total);
        Assert.InRange(error, 0.01, 0.1);
        Assert.InRange(first.OrderError / error, 1, 3);
    }

    [Fact]
    public void Ripples_that_first_order_hardly_sees_are_covered_by_its_estimate()
    {
        var earth = new EarthModel(new Layer(20, 200), new Layer(2000)) { Relief = [new CosineRelief(1, 25, 200)] };
        var first = Fields.Of(earth, Wave, Crest, 0.5, 1e-4);
        var error = Fields.Gap(Fields.Of(earth, Wave, Crest, 0.5, 1e-4, ReliefOrder.Converged).Total, first.Total);
        Assert.True(error > 3 * Fields.Gap(first.Flat, first.Total));
        Assert.InRange(first.OrderError / error, 1, 6);
    }

    [Fact]
    public void Auto_chooses_for_each_frequency_and_a_job_keeps_each_ones_last_attempt()
    {
        var run = JobRun.Of("""
            { "kind": "simulate", "frequencies": [20000, 0.5, 30000], "sources": { "name": "p", "type": "plane-wave" },
              "receivers": [{ "name": "r", "x": 0, "y": 0 }],
              "earth": { "layers": [{ "resistivity": 20, "thickness": 400 }, { "resistivity": 600 }],
                         "relief": [{ "interface": 1, "shape": "gaussian", "height": 80, "x": 0, "width": 1500 }] } }
            """);
        Assert.Equal(["1", "converged", "1"], run.Outcome.Summary["errors"]!["byFrequency"]!.AsArray()
            .Select(entry => (string)entry!["orderUsed"]!));
        var expected = Fields.Of(Ridge(80), Wave, Crest, 0.5, 1e-3, ReliefOrder.Converged).Total.E.X.Real;
        Assert.Equal(
            1, double.Parse(run.Table("fields.csv")[1]["ex_re"], System.Globalization.CultureInfo.InvariantCulture) / expected, 1e-9);
    }

    [Fact]
    public void A_wire_inside_a_plateau_has_the_field_of_one_buried_in_the_flat_earth()
    {
        static GroundedWire Wire(double z) => new("w", [new(-200, 0, z), new(200, 0, z)]);
        var (plateau, receiver) =
            (new EarthModel(new Layer(100)) { Relief = [new PolylineRelief(0, [0], [50])] }, new Receiver("r", 900, 700));
        var raised = Fields.Of(plateau, Wire(-30), receiver, 8, 1e-3, ReliefOrder.Auto);
        Fields.AssertClose(Fields.Of(plateau.Flattened(), Wire(20), receiver, 8).Total, raised.Total, 1e-3);
        Fields.AssertClose(raised.Total, raised.Flat, 0.3);
    }

    [Fact]
    public void With_displacement_currents_a_low_hill_has_its_first_order_anomaly()
    {
        var hill = new EarthModel(
            new Layer(3000, 300), new Layer(500))
        { DisplacementCurrents = true, Relief = [new GaussianRidge(0, 1, 300, 400)] };
        var receiver = new Receiver("r", 420, 0);

        // The anomaly of H is only 1e-5 of the field, and a tolerance is a share of the field.
        var converged = Fields.Of(hill, Wave, receiver, 3e4, 1e-7, ReliefOrder.Converged);

        Fields.AssertClose(Fields.Of(hill, Wave, receiver, 3e4, 1e-4).Anomaly, converged.Anomaly, 0.01);
    }

    [Fact]
    public void The_three_parts_add_up_and_the_first_is_the_closed_form()
    {
        var (wire, receiver) = (new GroundedWire("w", [new(-500, 0), new(500, 0)]), new Receiver("r", 300, 2500));
        var simulation = new Simulation(Ridge(20), new([wire], [receiver], [4])) { Tolerance = 1e-6, Order = ReliefOrder.First };
        var result = Simulator.Run(simulation, TestContext.Current.CancellationToken);
        var parts = result.Parts(0, 0, 0);
        Fields.AssertClose(new HalfSpace(20).FieldAt(wire, receiver, 4), parts.HalfSpace, 1e-6);
        Fields.AssertClose(Fields.Of(Ridge(20).Flattened(), wire, receiver, 4).Total, parts.HalfSpace + parts.Layering, 1e-6);
        Fields.AssertClose(result[0, 0, 0].Total, parts.HalfSpace + parts.Layering + parts.Perturbation, 1e-14);
    }

    private static EarthModel Ridge(double height) =>
        new(new Layer(20, 400), new Layer(600)) { Relief = [new GaussianRidge(1, height, 0, 1500)] };
}
