using EmCluster.Benchmarks.Gds;
using EmCluster.Gds;
using EmCluster.Jobs.GdsCurrents;
using Google.OrTools.LinearSolver;

namespace EmCluster.Tests.Gds;

public class SolverTests
{
    private const double Unbounded = double.PositiveInfinity;

    public static TheoryData<string> Kinds => ["dense", "small integers", "repeated columns", "exact data", "zero data"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Both_programmes_reach_the_optima_of_OrTools(string kind) => Assert.All(Enumerable.Range(0, 40), seed =>
    {
        var (a, data, costs) = Problem(kind, new(seed));
        var excessOnly = seed % 4 == 3;
        var simplex = new MisfitSimplex(Scaled(a), data, excessOnly);
        var least = simplex.LeastMisfit();
        Assert.Equal(Glop(a, data, null, 0, excessOnly), least, 1e-7 * (1 + least));

        // A budget with next to no slack leaves a face of the first programme's optima, which is the degenerate case.
        var budget = least * (seed % 2 == 0 ? 1.3 : 1) + 1e-6;
        var x = simplex.Cheapest(costs, budget);
        var (cost, residuals) = (Dot(costs, x), a.Select((row, i) => Dot(row, x) - data[i]));
        Assert.True(simplex.Converged);
        Assert.All(x, value => Assert.True(value >= 0));
        Assert.InRange(residuals.Sum(r => excessOnly ? Math.Max(r, 0) : Math.Abs(r)), 0, budget + 1e-8);
        Assert.Equal(Glop(a, data, costs, budget, excessOnly), cost, 1e-5 * (1 + cost));
    });

    [Fact]
    public void The_three_programmes_of_the_single_conductor_have_the_optima_of_HiGHS()
    {
        var result = new JobRun(EmCluster.Jobs.JobPackage.FromFile(Repository.Shared("reference/gds/single/job.json")).Job);
        var single = ((CurrentsOutcome)result.Outcome).Shown[0];
        var (profile, region) = (single.Set.Profile, single.Image.Region);
        double Cost(CurrentImage image) => image.Currents.Select((current, cell) => current.Magnitude / region.Centre(cell).Z).Sum();
        var data = Observations.Of(profile);
        var simplex = new MisfitSimplex(new(new CellKernel(data.Sensing, region, 1).Matrix, data.Weights), data.Real);

        Assert.Equal(1, simplex.LeastMisfit() / 11.8918736, 1e-6);
        Assert.Equal(1, Cost(single.Image) / 0.0712741905, 1e-6);
        Assert.Equal(
            1, Cost(new CurrentImager(new() { Region = region, Norm = CurrentNorm.L1Boxes }).Invert(profile)) / 0.0812821909, 1e-6);
    }

    [Fact]
    public void Vector_pricing_finds_the_column_that_a_plain_loop_does() => Assert.All(Enumerable.Range(0, 30), seed =>
    {
        var (a, dual, costs) = Problem("dense", new(seed));
        var (matrix, weights) = (Scaled(a, i => 1 + i), a.Select((_, i) => 1.0 + i).ToArray());
        var gains = costs.Select((cost, j) =>
        {
            var column = a.Select((row, i) => row[j] * weights[i]).ToArray();
            return Dot(column, dual) / Math.Sqrt(Dot(column, column)) - cost;
        }).ToList();
        var padded = matrix.Scales.Select((_, j) => j < costs.Length ? costs[j] : double.PositiveInfinity).ToArray();

        var (best, gain) = matrix.Price(dual, padded, matrix.Columns, double.MinValue);

        Assert.Equal(gains.IndexOf(gains.Max()), best);
        Assert.Equal(gains.Max(), gain, 1e-12);
    });

    [Theory]
    [MemberData(nameof(Kinds))]
    public void No_column_can_improve_a_non_negative_fit(string kind) => Assert.All(Enumerable.Range(0, 40), seed =>
    {
        var (a, data, _) = Problem(kind, new(seed));
        var matrix = Scaled(a);
        var fit = new NonNegativeFit(matrix);
        double[] Padded(IEnumerable<double> values) => [.. values, .. new double[Lanes.Padded(a.Length) - a.Length]];
        fit.Fit(Padded(data.Select((value, i) => value + i % 3)));

        var misfit = fit.Fit(Padded(data), fit.Solution);

        var residual = a.Select((row, i) => data[i] - fit.Solution.Sum(x => x.Value * matrix.Scales[x.Column] * row[x.Column])).ToArray();
        double Slope(int j) => a.Select((row, i) => row[j] * residual[i]).Sum();
        Assert.Equal(Math.Sqrt(Dot(residual, residual)), misfit, 1e-9);
        Assert.All(fit.Solution, x => Assert.True(x.Value >= 0 && Math.Abs(Slope(x.Column)) < 1e-6));
        Assert.All(Enumerable.Range(0, matrix.Columns), j => Assert.True(Slope(j) < 1e-6));
    });

    [Fact]
    public void The_pruned_phase_scan_is_as_good_as_trying_every_phase() => Assert.All(Enumerable.Range(0, 12), seed =>
    {
        var random = new Random(seed);
        var data = Observations.Of(Conductor.Profile(
            Conductor.Stations, 0.02, random, new(25_000, 12_000, 1000, 31 * seed + 1), new(55_000, 9000, 100 * seed, 45 * seed)));
        var matrix = new ScaledMatrix(new CellKernel(data.Sensing, new(0, 80_000, 0, 40_000, 16, 16), 1).Matrix, data.Weights);
        var f = Enumerable.Range(0, 72).Select(k => Math.Pow(new NonNegativeFit(matrix).Fit(data.InPhaseWith(5 * k)), 2)).ToList();
        var sums = f.Select((own, k) => own + f[(k + 18) % 72]).ToList();

        Assert.Equal(sums.Min(), sums[(int)new PhaseScan(matrix, data).Best()[0] / 5], 1e-6);
    });

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private static (double[][] Matrix, double[] Data, double[] Costs) Problem(string kind, Random random)
    {
        var (rows, columns) = (random.Next(1, 25), random.Next(1, 90));
        double[] Draw(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => kind == "dense" ? 2 * random.NextDouble() - 0.8 : random.Next(-1, 3))];
        var a = Enumerable.Range(0, rows).Select(_ => Draw(columns))
            .Select(row => kind == "repeated columns" ? [.. row.Select((_, j) => row[j % 5])] : row).ToArray();
        var sparse = Draw(columns).Select((value, j) => j % 20 == 0 ? Math.Abs(value) : 0).ToArray();
        var data = kind switch { "exact data" => [.. a.Select(row => Dot(row, sparse))], "zero data" => new double[rows], _ => Draw(rows) };
        return (a, data, [.. Draw(columns).Select(Math.Abs)]);
    }

    private static ScaledMatrix Scaled(double[][] a, Func<int, double>? weight = null)
    {
        var matrix = new PanelMatrix(a.Length, a[0].Length) { Likely = 1 + a[0].Length / 4 };
        foreach (var (i, j) in a.SelectMany((row, i) => row.Select((_, j) => (i, j))))
        {
            matrix[i, j] = a[i][j];
        }

        return new(matrix, [.. a.Select((_, i) => weight?.Invoke(i) ?? 1)]);
    }

    /// <summary>The least misfit; or, given costs, the least cost within the budget.</summary>
    private static double Glop(double[][] a, double[] data, double[]? costs, double budget, bool excessOnly)
    {
        using var solver = Solver.CreateSolver("GLOP");
        solver.SetSolverSpecificParametersAsString("use_preprocessing: false primal_feasibility_tolerance: 1e-10");
        var (x, misfits) = (solver.MakeNumVarArray(a[0].Length, 0, Unbounded), solver.MakeNumVarArray(a.Length, 0, Unbounded));
        LinearExpr Sum(double[] factors) => x.Zip(factors, (variable, factor) => variable * factor).ToArray().Sum();
        foreach (var (i, row) in a.Index())
        {
            solver.Add(Sum(row) - misfits[i] <= data[i]);
            solver.Add(Sum(row) + misfits[i] >= (excessOnly ? double.NegativeInfinity : data[i]));
        }

        solver.Add(misfits.Sum() <= (costs is null ? double.PositiveInfinity : budget));
        solver.Minimize(costs is null ? misfits.Sum() : Sum(costs));
        Assert.Equal(Solver.ResultStatus.OPTIMAL, solver.Solve());
        return solver.Objective().Value();
    }
}
