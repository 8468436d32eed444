using EmCluster.Earth;
using EmCluster.Simulations;
using EmCluster.Surveys;
using static EmCluster.Tests.Lateral.Elements.ElementSolution;

namespace EmCluster.Tests.Lateral.Elements;

/// <summary>Outcrops, polygons and cells, against earths that say the same in other words.</summary>
public class AnyGroundTests
{
    private const double Open = double.PositiveInfinity;

    private static readonly PlaneWave Wave = new("wave", 40);
    private static readonly GroundedWire Wire = new("wire", [new(-900, 0), new(-500, 100)]);
    private static readonly Receiver[] Line = [new("a", -170, 1500), new("b", 35, 1500) { Length = 60 }, new("c", 310, 1500)];

    [Fact]
    public void Polygons_and_cells_that_tile_a_layer_are_that_layer()
    {
        var slab = new Layer(10, 100) { VerticalResistivity = 40, ColeCole = new(0.4, 0.01, 0.6) };
        Block Like(Block block) => block with { VerticalResistivity = slab.VerticalResistivity, ColeCole = slab.ColeCole };
        var earth = new EarthModel(new Layer(300))
        {
            Cells = [new(-Open, 50, 0, 60, 80), new(50, Open, 0, 25, 80), new(50, Open, 25, 90, 80)],
            Blocks =
            [
                Like(new(-Open, -200, 60, 160, 10)),
                Like(new([(-200, 60), (300, 60), (-200, 160)], 10)),
                Like(new([(300, 60), (400, 60), (400, 160), (-200, 160)], 10)),
                Like(new(400, Open, 60, 160, 10)),
            ],
        };
        var readings = Readings([Wave, Wire], Line);

        var solutions = Of(new(earth, readings, 50, 1e-3));

        var exact = Flat(new(new(80, 60), slab, new(300)), readings, 50);
        Assert.All(solutions.Zip(exact), pair => Assert.InRange(pair.First.DistanceFrom(pair.Second.Value), 0, 1e-3));
    }

    [Fact]
    public void A_cover_that_a_valley_cuts_through_is_two_wedges_on_the_basement()
    {
        var valley = new PolylineRelief(0, [-400, -100, 100, 400], [0, -60, -60, 0]);
        var cover = new EarthModel(new(30, 20), new(1000)) { Relief = [valley], Outcrops = true };
        var wedges = new EarthModel(new Layer(1000))
        {
            Relief = [valley],
            Blocks = [new(-Open, -400, 0, 20, 30), new([(-400, 0), (-300, 20), (-400, 20)], 30), new(0, Open, -5, 20, 30)],
        };

        AssertSame(cover, wedges, 200);
    }

    [Fact]
    public void Cells_hang_from_the_ground_as_a_layer_with_the_same_relief_does()
    {
        var layer = new EarthModel(new(20, 15), new(400)) { Relief = [new GaussianRidge(0, 90, 0, 250), new GaussianRidge(1, 90, 0, 250)] };
        var cells =
            new EarthModel(new Layer(400)) { Relief = [layer.Relief[0]], Cells = [new(-Open, 70, 0, 15, 20), new(70, Open, 0, 15, 20)] };

        AssertSame(layer, cells, 30);
    }

    [Fact]
    public void A_later_polygon_lies_over_an_earlier_one()
    {
        var over = new Block([(0, 50), (200, 50), (100, 150)], 500);
        var overlapping = new EarthModel(new Layer(100)) { Blocks = [new([(-100, 50), (100, 50), (0, 150)], 5), over] };
        var apart = new EarthModel(new Layer(100)) { Blocks = [over, new([(-100, 50), (0, 50), (50, 100), (0, 150)], 5)] };

        AssertSame(overlapping, apart, 30);
    }

    /// <summary>
    /// At zero frequency the current across an upright contact is the same on both sides, so Ex goes as the resistivity. In general
    /// that holds right at the contact (d'Erceville and Kunetz 1962, Geophysics 27, 651).
    /// </summary>
    [Fact]
    public void Ex_jumps_across_a_contact_by_the_ratio_of_the_resistivities_and_has_no_value_on_it()
    {
        var earth = new EarthModel(new Layer(100)) { Blocks = [new(0, Open, 0, Open, 10)] };
        var survey = new Survey([new PlaneWave("wave", 0)], [new("left", -0.01, 0), new("on", 0, 0), new("right", 0.01, 0)], [1]);

        var result = Simulator.Run(new(earth, survey), TestContext.Current.CancellationToken);

        Assert.InRange((result[0, 0, 0].Total.E.X / result[0, 0, 2].Total.E.X / 10 - 1).Magnitude, 0, 1e-3);
        Assert.Equal(double.PositiveInfinity, result[0, 0, 1].NumericalError);
    }

    [Fact]
    public void A_field_twenty_skin_depths_from_its_source_is_right_or_known_to_be_wrong()
    {
        var (sea, sediment) = (new Layer(0.3, 1000), new Layer(1));
        var earth = new EarthModel(sea, sediment) { Blocks = [new(-Open, Open, 1600, 1700, 2)] };
        var readings = Readings([new ElectricDipole("s", new(0, 0, 950))], new("near", 1500, 0, 1000), new("far", 5000, 0, 1000));

        var solutions = Of(new(earth, readings, 4, 1e-2));

        var exact = Flat(new(sea, sediment with { Thickness = 600 }, new(2, 100), sediment), readings, 4);
        Assert.All(solutions.Zip(exact), pair =>
            Assert.InRange(pair.First.DistanceFrom(pair.Second.Value), 0, Math.Max(1e-2, pair.First.EstimatedError)));
        Assert.InRange(solutions[0].EstimatedError, 0, 1e-2);
    }

    private static void AssertSame(EarthModel first, EarthModel second, double frequency)
    {
        var readings = Readings([Wave], Line);
        var (one, other) = (Of(new(first, readings, frequency, 1e-4)), Of(new(second, readings, frequency, 1e-4)));
        Assert.All(one.Zip(other), pair => Assert.InRange(pair.First.DistanceFrom(pair.Second.Total), 0, 2e-4));
    }
}
