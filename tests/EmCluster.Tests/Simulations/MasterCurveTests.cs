using EmCluster.Simulations;

namespace EmCluster.Tests.Simulations;

public class MasterCurveTests
{
    private static readonly MasterCurves Resistive = new(100, 10_000, width: 200, frequency: 0.1);

    [Fact]
    public void At_low_frequency_E_rises_over_a_resistive_anticline_and_falls_over_a_syncline()
    {
        Assert.InRange(Resistive.Peak(500, 100), 1.02, 1.25);
        Assert.InRange(Resistive.Peak(500, -100), 0.83, 0.99);
        Assert.InRange((Resistive with { CoverResistivity = 10_000, BasementResistivity = 100 }).Peak(500, 100), 0.5, 0.99);
    }

    [Fact]
    public void Over_a_broad_ridge_on_an_insulator_E_grows_as_the_cover_thins()
    {
        // Geyer's direct-current limit: the same current passes through a thinner sheet.
        var point = new MasterCurves(1, 1e9, width: 5000, frequency: 1e-4).Curve(100, 40, [0])[0];
        Assert.Equal(100 / 60.0, point.E.Magnitude, 0.01);
        Assert.Equal(point.E.Magnitude, point.Impedance.Magnitude, 1e-4);
    }

    [Theory]
    [InlineData(210)]
    [InlineData(-130)]
    public void The_peak_gives_back_the_height(double height) =>
        Assert.Equal(height, Assert.Single(Resistive.HeightsFromPeak(500, Resistive.Peak(500, height))), 1.0);

    [Fact]
    public void A_peak_that_no_ridge_gives_has_no_height() =>
        Assert.Empty((Resistive with { Order = ReliefOrder.First }).HeightsFromPeak(500, 5));

    [Fact]
    public void The_half_width_gives_back_the_thickness_and_a_narrow_ridges_width_hardly_matters()
    {
        var curves = Resistive with { Order = ReliefOrder.First, Width = 125 };
        var halfWidth = curves.HalfWidth(500, 50);
        Assert.Equal(500, Assert.Single(curves.ThicknessesFromHalfWidth(halfWidth)), 1.0);

        // Geyer: within 15 % while the ridge's whole width is less than the cover.
        Assert.InRange(Assert.Single((curves with { Width = 25 }).ThicknessesFromHalfWidth(halfWidth)), 500, 575);
    }
}
