using EmCluster.Inversion.Interfaces;

namespace EmCluster.Tests.Inversion.Interfaces;

public class SplineGridTests
{
    private static readonly SplineGrid Grid = new((0, 1000), 100, (-5000, 3000), widest: 600);

    [Fact]
    public void Splines_are_positive_and_sum_to_one_everywhere()
    {
        var random = new Random(1);
        foreach (var x in Enumerable.Range(0, 200).Select(_ => 16_000 * (random.NextDouble() - 0.5)))
        {
            Assert.All(Grid.Weights(x), entry => Assert.InRange(entry.Weight, -1e-15, 1 + 1e-15));
            Assert.Equal(1, Grid.Weights(x).Sum(entry => entry.Weight), tolerance: 1e-12);
        }
    }

    [Fact]
    public void Smoothing_keeps_a_straight_slope_under_the_stations() =>
        Assert.Equal(0.3 * 437, Grid.At(Grid.Smooth(x => 0.3 * x), 437), tolerance: 1e-9);

    [Fact]
    public void Smoothed_ground_has_no_corner_at_a_station()
    {
        var ground = Ground.Smoothed(x => 500 - 0.5 * Math.Abs(x), (-400, 400), (-400, 400), length: 40, blur: 40);

        var peak = Assert.Single(ground.Shapes);
        Assert.InRange(peak.SlopeAt(-0.5) - peak.SlopeAt(0.5), 0, 0.02);
        Assert.InRange(ground.Datum + ground.HeightAt(0), 485, 500);
    }

    [Fact]
    public void Ground_that_need_not_be_blurred_keeps_the_height_of_a_hill()
    {
        var ground = Ground.Smoothed(x => 100 * Math.Exp(-x * x / 490_000), (-4000, 4000), (-1000, 1000), length: 250, blur: 0);

        Assert.Equal(100, ground.Datum + ground.HeightAt(0), tolerance: 1);
    }
}
