using System.Numerics;
using EmCluster.Earth;
using EmCluster.Lateral.Elements.Sensitivity;
using EmCluster.Surveys;
using static EmCluster.Tests.Lateral.Elements.ElementSolution;

namespace EmCluster.Tests.Lateral.Elements;

public class CellResponseTests
{
    private static readonly double[] Edges = [double.NegativeInfinity, -200, 0, 150, 400, double.PositiveInfinity];
    private static readonly double[] Depths = [0, 40, 120, double.PositiveInfinity];

    private static readonly EarthModel Hill = new(new Layer(100))
    {
        Relief = [new PolylineRelief(0, [-300, 20, 350], [0, 90, 30])],
        Cells =
        [
            .. from i in Enumerable.Range(0, Edges.Length - 1)
               from j in Enumerable.Range(0, Depths.Length - 1)
               select new EarthCell(Edges[i], Edges[i + 1], Depths[j], Depths[j + 1], 100 * Math.Exp(Math.Sin(2 * i + 3 * j))),
        ],
    };

    private static readonly Dictionary<string, Source> Sources = new Source[]
    {
        new GroundedWire("wire", [new(-400, 0), new(100, 200)]),
        new WireLoop("loop", [new(-100, -100), new(100, -100), new(100, 100), new(-100, 100)]),
        new MagneticDipole("coil", new(-100, 900, -150), azimuth: 20, dip: 60),
        new PlaneWave("plane wave", 35),
    }.ToDictionary(source => source.Name);

    public static TheoryData<string> SourceNames => [.. Sources.Keys];

    /// <summary>The remainder of the tangent falls fourfold when the step halves; with a wrong slope it would fall twofold.</summary>
    [Theory]
    [MemberData(nameof(SourceNames))]
    public void The_tangent_misses_every_component_by_the_square_of_the_step(string name)
    {
        var readings = Readings([Sources[name]], new("wire", 80, 1200) { Length = 100 }, new("buried", 250, 1200, 10));
        double[] frequencies = name == "plane wave" ? [3, 300] : [300];

        // No earth changes a plane wave's Hy on the ground.
        int[] components = [.. Enumerable.Range(0, 12).Where(component => name != "plane wave" || component != 4)];
        var response = new CellResponse(Hill, readings, frequencies, digits: 2, components);
        var random = new Random(3);
        double[] direction = [.. Hill.Cells.Select(_ => random.NextDouble() - 0.5)];
        double[] Moved(double step) => [.. Hill.Cells.Select((cell, i) => cell.Resistivity * Math.Exp(step * direction[i]))];
        var here = Total(response, Moved(0), differentiate: true).Chunk(1 + direction.Length).ToList();
        double[] Remainders(double step) =>
        [
            .. Total(response, Moved(step), differentiate: false)
                .Zip(here, (there, row) => (there - row[0] - step * direction.Select((way, i) => way * row[1 + i]).Aggregate(Complex.Add))
                    .Magnitude),
        ];

        var (longer, shorter) = (Remainders(0.02), Remainders(0.01));

        Assert.Equal(components.Length * frequencies.Length, longer.Length);
        Assert.All(longer.Zip(shorter), pair => Assert.InRange(Math.Log2(pair.First / pair.Second), 1.9, 2.1));
    }

    [Theory]
    [InlineData("wire")]
    [InlineData("coil")]
    public void The_fields_are_the_converged_solver_s_in_the_strike_s_axes(string name)
    {
        var earth = Hill with { Strike = 70 };
        var readings = Readings([Sources[name]], new Receiver("r", 80, 1200));
        var response = new CellResponse(earth, readings, [300], digits: 3, Enumerable.Range(0, 6));

        var parts = Total(response, [.. earth.Cells.Select(cell => cell.Resistivity)], differentiate: false);

        var field = new Field(new(parts[0], parts[1], parts[2]), new(parts[3], parts[4], parts[5])).FromFrame(earth.AcrossStrike);
        Assert.InRange(Of(new(earth, readings, 300, 1e-2))[0].DistanceFrom(field), 0, 1e-2);
    }

    private static Complex[] Total(CellResponse response, double[] resistivities, bool differentiate) =>
        Enumerable.Range(0, response.Blocks)
        .Select(block => response.Share(block, resistivities, differentiate, TestContext.Current.CancellationToken))
        .Aggregate((sum, share) => [.. sum.Zip(share, Complex.Add)]);
}
