using EmCluster.Earth;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements;

/// <summary>
/// Solves a problem twice, the second time with one digit less in every choice: degree, grading, domain, wavenumbers and
/// quadrature. The first gives the answer, and the difference its error.
/// </summary>
internal abstract class ElementPlan : IAnomalyPlan
{
    /// <summary>A front holds up to three times the unknowns of a cut through the mesh, and its memory goes as their square.</summary>
    private const int MostUnknownsInCut = 520;

    /// <summary>A digit gains a factor of about ten, so the finer solution's error is taken as three times what that implies.</summary>
    private const double ErrorPerDifference = 0.3;

    /// <summary>Waves in the air put a branch point among the wavenumbers, and then a digit may gain nothing.</summary>
    private const double ErrorPerDifferenceWithWaves = 2;

    private readonly AnomalyProblem problem;

    protected ElementPlan(AnomalyProblem problem, Func<Resolution, double[]> factors, bool isSeries)
    {
        this.problem = problem;
        (SurveyLayout, int[])[] families =
        [
            .. Enumerable.Range(0, problem.Readings.Length)
                .GroupBy(i => SurveyLayout.IsEndlessSource(problem.Readings[i].Source))
                .Select(family => (new SurveyLayout(problem.Earth, [.. family.Select(i => problem.Readings[i])]), family.ToArray())),
        ];
        ElementRuns At(Resolution resolution) => new(problem, families, resolution, factors(resolution), isSeries);

        var choices = Resolution.For(problem);
        Fine = choices.Select(At).First(runs =>
            runs.Resolution == choices[^1] || runs.Methods.All(method => method.UnknownsInCut <= MostUnknownsInCut));
        Coarse = At(Fine.Resolution.Coarser);
    }

    public int Blocks => Fine.Blocks + Coarse.Blocks;

    public ElementRuns Fine { get; }

    public ElementRuns Coarse { get; }

    public double[] Share(int block, CancellationToken cancel)
    {
        var share = new double[Fine.Length + Coarse.Length];
        if (block < Fine.Blocks)
        {
            Fine.WriteShare(block, share, cancel);
        }
        else
        {
            Coarse.WriteShare(block - Fine.Blocks, share.AsSpan(Fine.Length), cancel);
        }

        return share;
    }

    public FieldEstimate[] Anomalies(double[] sum, ReadOnlySpan<Field> flat)
    {
        var anomalies = new FieldEstimate[flat.Length];
        var airWavenumber = problem.Earth.MediaAt(problem.Frequency)[0].Gamma.Magnitude;
        var hasWaves = Fine.Methods.Any(method => !method.Layout.IsEndless && airWavenumber * method.Layout.Farthest > 0.1);
        var share = hasWaves ? ErrorPerDifferenceWithWaves : ErrorPerDifference;
        for (var i = 0; i < anomalies.Length; i++)
        {
            var fine = Anomaly(Fine, sum, i, flat[i]);
            var error = share * FieldSize.Of(fine - Anomaly(Coarse, sum.AsSpan(Fine.Length), i, flat[i]));
            anomalies[i] = new(fine, IsOnCorner(problem.Readings[i].Receiver) ? error with { E = double.PositiveInfinity } : error);
        }

        return anomalies;
    }

    protected abstract Field Anomaly(ElementRuns runs, ReadOnlySpan<double> sum, int reading, Field flat);

    /// <summary>Whether a receiver reads E right on a corner of the ground, where it is singular.</summary>
    private bool IsOnCorner(Receiver receiver)
    {
        const double Near = 1e-6;
        var (earth, place) = (problem.Earth, receiver.Location);
        var x = place.OnFlatEarth.Dot(earth.AcrossStrike);
        var corners = earth.Relief.OfType<ReliefProfile>().Where(shape => shape.InterfaceNumber == 0).SelectMany(shape => shape.Corners);
        return Math.Abs(receiver.HalfWire.Dot(earth.AcrossStrike)) < Near
            && Math.Abs(place.On(earth).Z - earth.InterfaceZ(0, place.X, place.Y)) < Near
            && corners.Any(corner => Math.Abs(corner - x) < Near);
    }
}
