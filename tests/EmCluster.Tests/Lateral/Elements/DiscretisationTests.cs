using System.Numerics;
using EmCluster.Earth;
using EmCluster.Lateral.Elements;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Tests.Lateral.Elements;

public class DiscretisationTests
{
    private const double Cover = 20, Basement = 600;

    [Fact]
    public void Adjoint_fields_on_the_interface_give_the_derivative_of_a_reading_on_a_fixed_mesh()
    {
        var (ridge, bump) = (new GaussianRidge(1, 150, 0, 600), new GaussianRidge(1, 1, 200, 500));
        var earth = new EarthModel(new(Cover, 400), new(Basement)) { Relief = [ridge] };
        Reading[] readings = [new(new GroundedWire("tx", [new(-900, 0), new(-500, 200)]), new("r", 300, 2500))];
        var method = new Discretisation(new(earth, readings), frequency: 4, new(Digits: 4));
        Complex Ex(double rise)
        {
            var mesh = method.Map(earth with { Relief = [ridge, new GaussianRidge(1, rise, bump.X, bump.Width)] });
            var antennas = new Antennas(method.Layout, mesh, mesh);
            return Total(method, block => method.Fields(mesh, antennas, block, TestContext.Current.CancellationToken)[0].E.X);
        }

        var adjoint = Total(method, block => Derivative(method, block, ridge, bump));

        Assert.InRange((adjoint / ((Ex(1) - Ex(-1)) / 2) - 1).Magnitude, 0, 2e-3);
    }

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

    private static Complex Total(Discretisation method, Func<int, Complex> share) =>
        Enumerable.Range(0, method.Blocks).Select(share).Aggregate(Complex.Add);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Substituting_back_gives_the_couplings_of_probes_that_ride(bool endless)
    {
        Source source = endless ? new PlaneWave("s", 30) : new ElectricDipole("s", new(0, 0), azimuth: 30);
        Reading[] readings = [.. Enumerable.Range(0, 30).Select(i => new Reading(source, new($"r{i}", 50 * i, 2000)))];
        var earth = new EarthModel(new(Cover, 400), new(Basement)) { Relief = [new GaussianRidge(1, 200, 700, 500)] };
        var method = new Discretisation(new(earth, readings), 8, new(Digits: 2));
        var (mesh, cancel) = (method.Map(new Filling(1)), TestContext.Current.CancellationToken);
        var pairs = method.Batches(new(method.Layout, mesh, mesh), 0, _ => true).Single().Pairs;
        var cells = new CellRange(0, method.Mesh.Columns, 0, method.Mesh.Rows);
        var root = Dissection.Of(mesh, cells, [Unknown.U, Unknown.Phi, Unknown.A]);
        using var worthwhile = Substitution.IfWorthwhile(root, pairs);
        var substituted = method.Couplings(mesh, 0, pairs, cells, cancel);

        // When every probe is a source, all of them ride.
        Enumerable.Range(0, pairs.Probes.Count).ToList().ForEach(probe => pairs.Pair(probe, probe));
        var ridden = method.Couplings(mesh, 0, pairs, cells, cancel);

        Assert.NotNull(worthwhile);
        Assert.Null(Substitution.IfWorthwhile(root, pairs));
        Assert.All(substituted.Zip(ridden), pair =>
            Assert.InRange((pair.First[3] - pair.Second[3]).Magnitude, 0, 1e-7 * pair.Second[3].Magnitude));
    }

    /// <summary>∫ rise · [Δσ Et(S)·Et(R) − Δρ Jn(S) Jn(R)] dx, with both fields from one factorisation.</summary>
    private static Complex Derivative(Discretisation method, int block, ReliefProfile ridge, ReliefProfile rise)
    {
        var (mesh, pairs, (source, receiver)) = (method.Map(new Filling(1)), new ProbePairs(), method.Layout.Readings[0]);
        var (antennas, offset) = (new Antennas(method.Layout, mesh, mesh), method.Layout.Offsets[0]);
        var (reads, sends) = (antennas.Of(receiver, offset, component: 0).Single(), antennas.Of(source));
        var (tangential, normal) = (1 / Basement - 1 / Cover, (Cover - Basement) / (Basement * Basement));

        // Only Gauss's rule on each column cancels the ripple of the discrete fields under a source.
        var rule = GaussRule.Of(method.Mesh.Degree + 1);
        var places =
            from column in Enumerable.Range(0, method.Mesh.Columns)
            from q in Enumerable.Range(0, rule.Count)
            let x = method.Mesh.X[column] + mesh.Width(column) * (1 + rule.Nodes[q]) / 2
            let area = mesh.Width(column) * rule.Weights[q] / 2 * rise.HeightAt(x)
            let dip = -double.RadiansToDegrees(Math.Atan(ridge.SlopeAt(x)))
            from axis in new (int Azimuth, double Dip, double Contrast)[]
            {
                (0, dip, tangential), (90, 0, tangential), (0, dip + 90, normal),
            }
            let part = antennas.Of(new ElectricDipole("probe", new(x, 0, 400 - ridge.HeightAt(x)), axis.Azimuth, axis.Dip)).Single()
            select (Probe: pairs.Add(part.Probe), Weight: area * axis.Contrast * part.Weight * part.Weight);
        var transform = new StrikeTransform(method.Grid!, block);
        var terms = (
            from place in places
            from sent in sends
            select (
                Source: pairs.Pair(pairs.Add(sent.Probe), place.Probe),
                Adjoint: pairs.Pair(pairs.Add(reads.Probe), place.Probe),
                Factor: place.Weight * sent.Weight * reads.Weight,
                Weights: transform.Weights(sent, reads, offset))).ToList();

        var couplings = method.Couplings(mesh, block, pairs, method.Reach(mesh, block, pairs), TestContext.Current.CancellationToken);

        var products = terms.Select(term => term.Factor * (couplings[term.Source] * couplings[term.Adjoint] * term.Weights).Sum());
        return mesh.Air.Zeta * mesh.Air.Zeta * products.Aggregate(Complex.Add);
    }
}
