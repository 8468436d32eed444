using EmCluster.Earth;
using EmCluster.Lateral.Elements.Assembly;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Numerics;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Tests.Lateral.Elements;

public class MeshTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 25)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Elements_fill_the_section_without_gaps_and_each_holds_what_the_earth_has_there(int seed)
    {
        var simulation = RealGround.Draw(seed);
        var earth = simulation.Earth;
        var mesh = MeshOf(earth, SimulationPlan.For(simulation).Tiling.Readings(0), simulation.Survey.Frequencies[0]);
        var mapped = new MappedMesh(mesh, factor: 1);
        var media = mesh.Section.MediaAt(1);
        var random = new Random(seed);
        var reach = simulation.Survey.Receivers.Max(receiver => Math.Abs(receiver.Location.X)) + 500;

        var rule = GaussRule.Of(4);
        var area = mesh.Elements.Sum(element =>
            Enumerable.Range(0, rule.Count)
                .Sum(q => rule.Weights[q] / 2 * mapped.Column(element, (1 + rule.Nodes[q]) / 2).Height) * element.Cell.Width);
        Assert.Equal(1, area / (mesh.Whole.Width * mesh.Whole.Height), tolerance: 1e-12);
        Assert.DoesNotContain(mesh.Edges, edge => edge.Before.Count > 1 && edge.After.Count > 1);
        for (var i = 0; i < 2000; i++)
        {
            var x = reach * (2 * random.NextDouble() - 1);
            var z = earth.InterfaceZ(0, x, 0) + reach * Math.Pow(random.NextDouble(), 3);
            Assert.Equal(MediumAt(earth, x, z), media[mesh.At(inAir: false, x, z).Region]);
        }
    }

    [Fact]
    public void A_second_block_far_from_the_first_adds_elements_only_round_itself()
    {
        Reading[] readings = [new(new PlaneWave("s", 0), new("a", 0, 0)), new(new PlaneWave("s", 0), new("b", 3000, 0))];
        int Count(params Block[] blocks) => MeshOf(new(new Layer(100)) { Blocks = [.. blocks] }, readings, 1).Elements.Length;
        var (first, second) = (new Block(20, 80, 10, 40, 1), new Block(3020, 3090, 55, 95, 1));

        Assert.InRange(Count(first, second), 1, 1.1 * (Count(first) + Count(second) - Count()));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(1)]
    [InlineData(0.01)]
    public void A_side_that_is_nearly_upright_costs_little_more_than_an_upright_one(double lean)
    {
        Reading[] readings = [new(new PlaneWave("s", 0), new("r", 50, 0))];
        int Count(double foot) =>
            MeshOf(new(new Layer(100)) { Blocks = [new([(0, 20), (foot, 320), (100, 320), (100, 20)], 5)] }, readings, 30).Elements.Length;

        Assert.InRange(Count(lean), 1, 2 * Count(0));
    }

    [Theory]
    [InlineData(1e9, 2.0 / 3)]
    [InlineData(1e-9, 2.0 / 3)]
    [InlineData(10, 0.731691)]
    [InlineData(1.1, 0.984841)]
    public void A_block_s_corner_has_the_exponent_of_the_closed_form(double contrast, double exponent)
    {
        // cos(λπ/2) = |contrast − 1|/(2(contrast + 1)).
        var singularity = Singularity.Of([new(Math.PI / 2, contrast), new(1.5 * Math.PI, 1)]);

        Assert.Equal(exponent, singularity.Exponent, tolerance: 1e-3);
    }

    [Theory]
    [InlineData(210)]
    [InlineData(150)]
    public void A_kink_of_the_ground_has_the_exponent_of_a_wedge(double degrees)
    {
        var angle = double.DegreesToRadians(degrees);

        Assert.Equal(Math.PI / angle, Singularity.Of([new(Math.Tau - angle, 0), new(angle, 0.01)]).Exponent, tolerance: 1e-3);
    }

    private static Mesh MeshOf(EarthModel earth, Reading[] readings, double frequency) =>
        MeshDesign.For(new(new(earth, readings, Purpose.Derivatives), [frequency], new(Digits: 4)), mostCells: 100_000)!;

    private static Medium MediumAt(EarthModel earth, double x, double z) =>
        earth.Blocks.LastOrDefault(block => block.Contains(x, z))?.MediumAt(Math.Tau, false)
        ?? earth.Cells.FirstOrDefault(cell => cell.Contains(x, z - earth.InterfaceZ(0, x, 0)))?.MediumAt(Math.Tau, false)
        ?? earth.MediaAt(1)[Enumerable.Range(0, earth.Layers.Length).Count(number => earth.InterfaceZ(number, x, 0) <= z)];
}
