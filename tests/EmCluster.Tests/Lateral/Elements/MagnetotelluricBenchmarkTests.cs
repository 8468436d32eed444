using System.Globalization;
using EmCluster.Earth;
using EmCluster.Surveys;
using static EmCluster.Tests.Lateral.Elements.ElementSolution;

namespace EmCluster.Tests.Lateral.Elements;

public class MagnetotelluricBenchmarkTests
{
    private const double Endless = double.PositiveInfinity;

    [Theory]
    [InlineData(2)]
    [InlineData(50)]
    [InlineData(2000)]
    public void The_trapezoidal_hill_matches_MARE2DEM_within_two_per_cent_away_from_corners(double frequency)
    {
        var hill = new PolylineRelief(0, [-1000, -225, 225, 1000], [0, 450, 450, 0]);
        var rows = Rows("hill.csv").Select(Numbers).Where(row => row[0] == frequency && hill.SmoothLength(row[1]) > 50).ToList();

        var computed = Resistivities(new(new Layer(100)) { Relief = [hill] }, frequency, rows.Select(row => row[1]));

        Assert.True(rows.Count > 100);
        Assert.All(rows.Zip(computed), pair => AssertNear((pair.First[3], pair.First[5]), pair.Second, 0.02));
    }

    [Fact]
    public void COMMEMI_2D_1_matches_within_several_per_cent_and_ten_over_the_edge_of_the_block() =>
        AssertCommemi("2D-1", new(new Layer(100)) { Blocks = [new(-500, 500, 250, 2250, 0.5)] }, edge: 500);

    [Fact]
    public void COMMEMI_2D_4_matches_within_several_per_cent_and_ten_over_the_edge_of_the_block() => AssertCommemi(
        "2D-4",
        new(new(25, 500), new(2.5, 3500), new(1000, 21000), new(5))
        {
            Relief = [new PolylineRelief(2, [2000, 5000], [0, 3000])],
            Blocks = [new(-Endless, -6000, 500, 2000, 10), new(-Endless, -6000, 2000, 4000, 1000)],
        },
        edge: -6000);

    private static void AssertCommemi(string model, EarthModel earth, double edge)
    {
        var rows = Rows("commemi.csv").Where(row => row[0] == model).Select(row => Numbers(row[1..])).ToList();
        var computed = Resistivities(earth, 1 / rows[0][0], rows.Select(row => row[1]));
        Assert.All(rows.Zip(computed), pair => AssertNear((pair.First[2], pair.First[3]), pair.Second, pair.First[1] == edge ? 0.1 : 0.05));
    }

    private static void AssertNear((double Te, double Tm) expected, (double Te, double Tm) actual, double allowed)
    {
        Assert.Equal(1, actual.Te / expected.Te, allowed);
        Assert.Equal(1, actual.Tm / expected.Tm, allowed);
    }

    private static IEnumerable<(double Te, double Tm)> Resistivities(EarthModel earth, double frequency, IEnumerable<double> places)
    {
        var readings = Readings([new PlaneWave("both polarizations", 45)], [.. places.Select(x => new Receiver("r", x, 0))]);
        double Apparent(System.Numerics.Complex impedance) => Math.Pow(impedance.Magnitude, 2) / (Math.Tau * frequency * Vacuum.Mu0);
        return Of(new(earth, readings, frequency, 1e-3))
            .Select(one => one.Total)
            .Select(f => (Apparent(f.E.Y / f.H.X), Apparent(f.E.X / f.H.Y)));
    }

    private static IEnumerable<string[]> Rows(string name) =>
        File.ReadLines(Repository.Shared($"field-data/benchmarks/{name}")).Skip(1).Select(line => line.Split(','));

    private static double[] Numbers(string[] cells) => [.. cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
}
