using EmCluster.Earth;
using EmCluster.Lateral.Elements;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Lateral.Elements.Solving;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Tests.Lateral.Elements;

public class SolvingTests
{
    private static readonly EarthModel Ground = new(new(20, 400), new(600))
    {
        Relief = [new GaussianRidge(0, 100, 700, 500)],
        Blocks = [new([(300, 100), (900, 250), (500, 300)], 2)],
    };

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(0)]
    [InlineData(300)]
    [InlineData(4000)]
    public void The_transform_along_the_strike_turns_exponential_spectra_into_their_closed_forms(double y)
    {
        const double Depth = 200;
        var grid = WavenumberGrid.Covering(Depth, 40_000, gamma: 0, new(Digits: 5));
        var distance = double.Hypot(y, Depth);
        var (cosine, sine) = (0.0, 0.0);
        for (var block = 0; block < grid.Blocks; block++)
        {
            var (k, weights) = (grid.Block(block), new StrikeTransform(grid, block).Weights(grid.LastFor(distance), y));
            var spectrum = new ComplexVector(System.Runtime.Intrinsics.Vector512.Exp(-Depth * k), default);
            (cosine, sine) = (cosine + (spectrum * weights.Cosine).Sum().Real, sine + (spectrum * k * weights.Sine).Sum().Real);
        }

        Assert.Equal(Depth / (distance * distance), Math.PI * cosine, tolerance: 1e-6 / distance);
        Assert.Equal(2 * Depth * y / Math.Pow(distance, 4), Math.PI * sine, tolerance: 1e-5 / (distance * distance));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Substituting_back_gives_the_couplings_of_probes_that_ride(bool endless)
    {
        Source source = endless ? new PlaneWave("s", 30) : new ElectricDipole("s", new(0, 0), azimuth: 30);
        var method = Discretise(source, [8]);
        var filling = method.Fill(Matter.Earth, factor: 1, _ => true);
        var matrix = method.MatrixOf(filling, block: 0);
        var (batch, tree) = method.Batches(filling, matrix, block: 0, mostProbes: 1000).Last();
        var (ridden, substituted) = (new ComplexVector[batch.Pairs.Count], new ComplexVector[batch.Pairs.Count]);
        int[] sources = [.. batch.Links.Select(link => link.Source).Distinct().Order()];
        var readers = batch.Pairs.Readers();

        Condensation.AddCouplings(tree, matrix, batch.Pairs, ridden, Cancel);
        new Substitution(tree, matrix, batch.Pairs, sources, _ => true)
            .Run((element, fields) => batch.Pairs.Read(matrix, element, readers, sources, fields, substituted), Cancel);

        Assert.Contains(tree.All(), patch => patch.Parts.Length == 1);
        Assert.All(substituted.Zip(ridden), pair => Assert.InRange((pair.First[3] / pair.Second[3] - 1).Magnitude, 0, 1e-6));
    }

    [Fact]
    public void A_factor_too_large_to_keep_is_made_again_and_gives_the_same_fields()
    {
        var method = Discretise(new ElectricDipole("s", new(0, 0), azimuth: 30), [8], digits: 5);
        var filling = method.Fill(Matter.Earth, factor: 1, component => component == 0);
        var matrix = method.MatrixOf(filling, block: 0);
        var (batch, tree) = method.Batches(filling, matrix, block: 0, mostProbes: 1000).Single();
        int[] sources = [.. batch.Links.Select(link => link.Source).Distinct().Order()];
        var (readers, substituted) = (batch.Pairs.Readers(), new ComplexVector[batch.Pairs.Count]);
        var substitution = new Substitution(tree, matrix, batch.Pairs, sources, _ => true);

        substitution.Run((element, fields) => batch.Pairs.Read(matrix, element, readers, sources, fields, substituted), Cancel);

        Assert.False(substitution.Fits);
        var ridden = batch.Pairs.Couplings(tree, matrix, Cancel);
        Assert.All(substituted.Zip(ridden), pair => Assert.InRange((pair.First[3] / pair.Second[3] - 1).Magnitude, 0, 1e-6));
    }

    [Fact]
    public void Frequencies_that_share_the_lanes_have_the_fields_that_each_has_alone()
    {
        double[] frequencies = [0.1, 1, 10, 100, 1000];
        Field[] Fields(params double[] own)
        {
            var method = Discretise(new PlaneWave("s", 30), own, digits: 4);
            return method.Fields(method.Fill(Matter.Earth, factor: 1, _ => true), block: 0, Cancel);
        }

        var together = Fields(frequencies);

        var alone = frequencies.SelectMany(frequency => Fields(frequency));
        Assert.All(together.Zip(alone), pair =>
            Assert.InRange(FieldSize.Of(pair.First - pair.Second).RelativeTo(FieldSize.Of(pair.Second)), 0, 1e-3));
    }

    private static Discretisation Discretise(Source source, double[] frequencies, int digits = 2)
    {
        Reading[] readings = [.. Enumerable.Range(0, 10).Select(i => new Reading(source, new($"r{i}", 150 * i, 2000)))];
        var domain = new Domain(new(Ground, readings, Purpose.Derivatives), frequencies, new(digits));
        return Discretisation.For(domain, Discretisation.GridFor(domain))!;
    }
}
