using EmCluster.Earth;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Tests.Lateral;

/// <summary>Fields that are a tiny remainder of their terms, over earths that equal a flat one.</summary>
public class WeakFieldTests
{
    private const double Tolerance = 1e-3;

    private static readonly EarthModel Sea = new(new Layer(0.3, 2000), new Layer(1, 1000), new Layer(30, 100), new Layer(1));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_field_thirty_skin_depths_along_the_sea_floor_meets_the_tolerance(bool isThreeDimensional)
    {
        Receiver[] receivers = [new("near", 8000, 0, 1999.9), new("far", 15_000, 0, 1999.9)];
        var survey = new Survey([new ElectricDipole("s", new(0, 0, 1950))], receivers, [2]);
        Assert.All(Compare(Sea, survey, number: 2, height: 2, isThreeDimensional), reading =>
        {
            Assert.InRange(reading.Claimed, 0, Tolerance);
            Assert.InRange(reading.Error, 0, Tolerance);
        });
    }

    [Fact]
    public void The_small_field_far_out_on_a_thin_resistor_over_a_conductor_meets_the_tolerance()
    {
        var earth = new EarthModel(new Layer(7900, 21), new Layer(1600, 104), new Layer(1.1));
        var survey = new Survey([new ElectricDipole("s", new(0, 0))], [new Receiver("r", 15_100, 0)], [9]);
        var reading = Compare(earth, survey, number: 1, height: 1, isThreeDimensional: false).Single();
        Assert.InRange(reading.Claimed, 0, Tolerance);
        Assert.InRange(reading.Error, 0, Tolerance);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_field_that_is_lost_in_rounding_is_flagged(bool isThreeDimensional)
    {
        var survey = new Survey([new ElectricDipole("s", new(0, 0, 1950), dip: 90)], [new Receiver("r", 40_000, 0, 1999.9)], [2]);
        Assert.True(Compare(Sea, survey, number: 2, height: 2, isThreeDimensional).Single().Claimed > Tolerance);
    }

    [Theory]
    [InlineData(20, false)]
    [InlineData(26, true)]
    public void A_weak_field_on_a_patch_of_a_sheet_too_thin_to_matter_is_right_or_flagged(double skinDepths, bool isFlagged)
    {
        var offset = 503 * skinDepths;
        var survey = new Survey([new ElectricDipole("s", new(0, 0, 300), dip: 90)], [new Receiver("r", offset, 0)], [1]);
        var patch = SheetPatch.Rectangle((offset - 2000, offset + 2000), conductance: 3e-3);
        var earth = new EarthModel(new Layer(1)) { Sheet = new() { Conductance = 1e-3, Patches = [patch] } };
        var found = Simulator.Run(new(earth, survey) { Tolerance = 0.01 }, TestContext.Current.CancellationToken)[0, 0, 0];
        Assert.Equal(isFlagged, found.NumericalError > 0.01);
        Assert.True(isFlagged || Fields.Gap(found.Flat.E, found.Total.E) <= 0.01);
    }

    /// <summary>First order for a uniform rise is the flat field's derivative, which a central difference gives.</summary>
    private static IEnumerable<(double Error, double Claimed)> Compare(
        EarthModel earth, Survey survey, int number, double height, bool isThreeDimensional)
    {
        double[] wide = [-6e5, -5e5, 5e5, 6e5];
        ReliefShape plateau = isThreeDimensional
            ? new GridRelief(number, wide, wide, Enumerable.Repeat(height, 16))
            : new PolylineRelief(number, [0], [height]);
        var found = Run(earth with { Relief = [plateau] }, Tolerance);
        var (flat, up, down) = (Run(earth, 1e-6), Run(Raised(0.2), 1e-6), Run(Raised(-0.2), 1e-6));
        return found.Select((field, i) =>
            (Fields.Gap(flat[i].Total + 2.5 * (up[i].Total - down[i].Total), field.Total), field.NumericalError));

        SimulatedField[] Run(EarthModel model, double tolerance) =>
        [
            .. Simulator.Run(new(model, survey) { Order = ReliefOrder.First, Tolerance = tolerance }, TestContext.Current.CancellationToken)
                .All(),
        ];

        EarthModel Raised(double share) => new(earth.Layers.Select((layer, i) => layer with
        {
            Thickness = layer.Thickness + share * height * (i == number ? 1 : i == number - 1 ? -1 : 0),
        }));
    }
}
