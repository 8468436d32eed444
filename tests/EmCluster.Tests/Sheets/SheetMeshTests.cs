using System.Numerics;
using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Sheets;
using EmCluster.Surveys;
using static EmCluster.Tests.Sheets.Sheet;

namespace EmCluster.Tests.Sheets;

public class SheetMeshTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public void A_graded_axis_has_the_wavenumbers_of_its_length()
    {
        double[] ends = [0, .. Enumerable.Range(0, 31).Select(i => Math.ScaleB(1e9, i - 30))];
        var axis = new MeshAxis([.. ends.Zip(ends.Skip(1), (from, to) => new AxisElement(from, to, 8))], Cancel);
        Assert.All(axis.Wavenumbers.Where(k => k > 0).Order().Take(2), k => Assert.Equal(1, k * 1e9 / Math.Tau, tolerance: 1e-7));
    }

    [Fact]
    public void The_vector_transform_is_a_plain_matrix_product()
    {
        var random = new Random(1);
        var (matrix, values) = (new double[13 * 13], new Complex[16 * 24]);
        var (plane, result) = (new ComplexVector[16 * 3], new ComplexVector[24 * 2]);
        for (var i = 0; i < values.Length; i++)
        {
            matrix[i % matrix.Length] = random.NextDouble();
            SheetMesh.Add(plane, i, values[i] = new(random.NextDouble(), random.NextDouble()));
        }

        new AxisTransform(13, (row, column) => matrix[row * 13 + column]).ApplyAndTranspose(plane, result);
        Assert.All(Enumerable.Range(0, 13 * 24), i =>
        {
            var (row, column) = Math.DivRem(i, 24);
            var expected = Enumerable.Range(0, 13).Select(k => matrix[row * 13 + k] * values[k * 24 + column]).Aggregate(Complex.Add);
            Assert.InRange((expected - SheetMesh.Get(result, column * 16 + row)).Magnitude, 0, 1e-13);
        });
    }

    [Fact]
    public void Stripes_conduct_in_series_across_and_in_parallel_along()
    {
        var map = SheetMap.Of(On(100, 1, 10, SheetPatch.Rectangle((0, 25), conductance: 101, resistance: 1)).Sheet!);
        var axis = new MeshAxis([new(-50, 50, 1), new(50, 150, 1)], Cancel);
        var mesh = new SheetMesh(axis, axis);
        Assert.Equal(1 / (0.75 + 0.25 / 101), First(Placement.AlongX), tolerance: 1e-12);
        Assert.Equal(26, First(Placement.AlongY, 1), tolerance: 1e-12);
        Assert.Equal(1 / (0.075 + 0.25), First(Placement.Corner, 1), tolerance: 1e-12);

        double First(Placement placement, int column = 0)
        {
            var values = new Dictionary<int, double>();
            CellAverages.Visit(map, mesh, placement, values.Add);
            return values[mesh.Index(column, 0)];
        }
    }

    [Fact]
    public void A_gap_in_one_place_and_a_resistance_in_another_do_not_multiply_the_contrast()
    {
        var earth = On(300, 2, 0, SheetPatch.Rectangle((0, 600), (0, 500), 0), SheetPatch.Rectangle((600, 900), (200, 900), 10, 1e5));
        var solver = new SheetSolver(earth, [new(new PlaneWave("w"), new("r", -50, 300))], 64, 0.01, Cancel);
        Assert.InRange(solver.Solve(new Fineness(1))!.Products, 1, 100);
    }

    [Fact]
    public void A_nested_model_matches_the_full_grid_with_a_fifth_of_the_nodes()
    {
        // A round island with a pond by the station, in a sea a hundred times as conductive.
        const double Cell = 4000;
        double[] centres = [.. Enumerable.Range(-150, 300).Select(i => (i + 0.5) * Cell)];
        var conductances = from y in centres from x in centres select double.Hypot(x - 1e5, y) < 2e5 ? 50 : 5000 + (x + y) / 1000;
        var earth = On(100, 5000, 1e7, SheetPatch.Grid(centres, centres, conductances), SheetPatch.Rectangle((0, 8000), (0, 8000), 200));
        var solver = new SheetSolver(earth, [new(new PlaneWave("w", 30), new("r", -6000, 2000))], 1e-3, 0.02, Cancel);
        var (nested, full) = (solver.Solve(new Fineness(1))!, solver.Solve(new Fineness(0, Cell))!);
        Assert.All(full.Fields.Zip(nested.Fields), pair => Fields.AssertClose(pair.First.Value, pair.Second.Value, 0.02));
        Assert.InRange(5 * nested.NodesX * nested.NodesY, 0, full.NodesX * full.NodesY);
    }
}
