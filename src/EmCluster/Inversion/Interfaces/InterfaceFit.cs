using MathNet.Numerics.RootFinding;

namespace EmCluster.Inversion.Interfaces;

/// <summary>A step's end.</summary>
/// <param name="Model">The model that it leads to.</param>
/// <param name="Weight">The weight of the roughness.</param>
/// <param name="Hoped">By how much it should lower the merit.</param>
/// <param name="Left">The same for a step of any length.</param>
internal sealed record Proposal(double[] Model, double Weight, double Hoped, double Left);

/// <summary>A model, and the Gauss–Newton picture of its surroundings.</summary>
internal sealed class InterfaceFit
{
    // The linearisation is not trusted to cut the rms to less than this share in one step.
    private const double BoldestCut = 0.3;

    // Aiming a little under the target lets a descent end on the right side of it.
    private const double Aim = 0.995;

    private const int Reweightings = 6;

    private readonly InterfaceProblem problem;
    private readonly Quadratic loss;
    private readonly Quadratic lossAndPrior;

    public InterfaceFit(InterfaceProblem problem, double[] model, IReadOnlyList<GroupResponse> responses)
    {
        (this.problem, Model, loss) = (problem, model, problem.Loss(model, responses));
        lossAndPrior = loss.Plus(1, problem.Prior(model));
    }

    public double[] Model { get; }

    public double Rms => RmsOf(loss.Value);

    /// <summary>The logarithms of the weights that are tried, from next to no smoothing to a level earth.</summary>
    private IEnumerable<double> LogWeights => Enumerable.Range(-6, 36).Select(i => 2 * Math.Log(Math.Max(Rms, problem.Target)) + i / 2.0);

    public double Merit(double weight) => lossAndPrior.Value + weight * problem.Roughness(Model, Model).Value;

    /// <summary>The step towards the least rough model that has the target misfit, changing no parameter by more than a radius.</summary>
    public Proposal Propose(double radius)
    {
        var roughness = problem.Roughness(Model, Model);
        var weight = ChooseWeight(roughness);
        for (var pass = 0; pass < Reweightings && problem.Options.IsBlocky; pass++)
        {
            roughness = problem.Roughness(Model, After(Step(lossAndPrior.Plus(weight, roughness), 0)));
            weight = ChooseWeight(roughness);
        }

        var merit = lossAndPrior.Plus(weight, roughness);
        var whole = Step(merit, 0);
        var step = whole;
        for (var damping = 0.01 * problem.Target * problem.Target; step.Max(Math.Abs) > radius; damping *= 2)
        {
            step = Step(merit, damping);
        }

        double Gain(double[] by) => Merit(weight) - lossAndPrior.At(by) - weight * problem.Roughness(After(by), After(by)).Value;
        return new(After(step), weight, Gain(step), Gain(whole));
    }

    /// <summary>
    /// The expected products of the parameters' errors, by rows. Each weight of the roughness gives a Gaussian posterior, and these are
    /// mixed by their evidence. The moments are taken about this model, so they hold its own bias from smoothing as well as the noise.
    /// </summary>
    public double[][] Covariance()
    {
        var (roughness, count) = (problem.Smoothness(Model), Model.Length);
        var evidence = LogWeights.Select(log => (Weight: Math.Exp(log), Log: LogEvidence(roughness, log))).ToList();
        var best = evidence.Max(entry => entry.Log);
        evidence.RemoveAll(entry => entry.Log < best - 4);
        var total = evidence.Sum(entry => Math.Exp(entry.Log - best));
        double[][] covariance = [.. Model.Select(_ => new double[count])];
        foreach (var (weight, log) in evidence)
        {
            var merit = lossAndPrior.Plus(weight, roughness);
            var (least, chance) = (merit.Minimise(problem.IsFixed), Math.Exp(log - best) / total);
            var variance = Math.Max(problem.Target * problem.Target, merit.At(least.Step) / problem.DataCount);
            for (var i = 0; i < problem.Space.EarthCount; i++)
            {
                foreach (var (j, inverse) in least.Inverse(i).Index())
                {
                    covariance[i][j] += chance * (variance * inverse + least.Step[i] * least.Step[j]);
                }
            }
        }

        return covariance;
    }

    private double RmsOf(double value) => Math.Sqrt(Math.Max(0, value) / problem.DataCount);

    private double[] After(double[] step) => problem.Space.Clamp([.. Model.Zip(step, (value, change) => value + change)]);

    /// <summary>
    /// The greatest weight that reaches the goal (Constable, Parker and Constable 1987), but no less than the most probable one: a
    /// target that is out of reach must not buy roughness that the data do not ask for.
    /// </summary>
    private double ChooseWeight(Quadratic roughness)
    {
        var goal = Math.Max(Aim * problem.Target, BoldestCut * Rms);
        double Excess(double log) => RmsOf(loss.At(Step(lossAndPrior.Plus(Math.Exp(log), roughness), 0))) / goal - 1;
        var (least, most) = (LogWeights.MaxBy(log => LogEvidence(roughness, log)), LogWeights.Max());
        return Math.Exp(Excess(least) >= 0 ? least
            : Excess(most) <= 0 ? most
            : Brent.TryFindRoot(Excess, least, most, 1e-4, 60, out var root) ? root : least);
    }

    /// <summary>How probable the data are under a weight, with their errors known only up to a factor (Akaike 1980).</summary>
    private double LogEvidence(Quadratic roughness, double logWeight)
    {
        var merit = lossAndPrior.Plus(Math.Exp(logWeight), roughness);
        var least = merit.Minimise(problem.IsFixed);
        var misfit = problem.DataCount * Math.Log(Math.Max(merit.At(least.Step), 1e-12 * merit.Value + double.Epsilon));
        return (problem.RoughnessRank * logWeight - misfit - least.LogDeterminant) / 2;
    }

    /// <summary>The step within the bounds. A parameter that would pass one stops there, and the rest are solved for again.</summary>
    private double[] Step(Quadratic merit, double damping)
    {
        var (bounds, stopped) = (problem.Space.Bounds, new Dictionary<int, double>());
        while (true)
        {
            var step = merit.Holding(stopped).Minimise(p => problem.IsFixed(p) || stopped.ContainsKey(p), damping).Step;
            double Allowed(int p) => Math.Clamp(step[p], bounds[p].Least - Model[p], bounds[p].Most - Model[p]);
            var passing = Enumerable.Range(0, step.Length).Where(p => Math.Abs(step[p] - Allowed(p)) > 0).ToList();
            if (passing.Count == 0)
            {
                return [.. step.Select((change, p) => stopped.GetValueOrDefault(p, change))];
            }

            var worst = passing.Max(p => Math.Abs(step[p] - Allowed(p)));
            passing.FindAll(p => Math.Abs(step[p] - Allowed(p)) >= worst / 2).ForEach(p => stopped[p] = Allowed(p));
        }
    }
}
