using System.Numerics;
using System.Runtime.InteropServices;
using EmCluster.Inversion.Engine;
using EmCluster.Numerics;

namespace EmCluster.Inversion.Interfaces;

/// <summary>The terms of what is minimised: the data's loss, what is known beforehand, and the roughness.</summary>
/// <param name="Survey">The data.</param>
/// <param name="Options">The target and the constraints.</param>
/// <param name="Space">The parameters.</param>
/// <param name="Centre">A model that keeps what the data cannot see from drifting away.</param>
internal sealed record InterfaceProblem(ProfileSurvey Survey, InterfaceOptions Options, InterfaceSpace Space, double[] Centre)
{
    // The scatter about the centre, in the logarithm, of a resistivity or a mean thickness.
    private const double Vague = 3;

    // A smooth interface's slope is taken to persist over this many spacings of the nodes.
    private const double Stiffness = 3;

    // The blocky norm rounds off steps in the logarithm of a thickness that are smaller than this.
    private const double LeastStep = 0.003;

    // Stands in for the residual of a datum that could not be computed.
    private const double Unpredicted = 100;

    // A weight whose evidence is lower than the best's by this much, in the logarithm, adds nothing to the error bars.
    private const double Improbable = 4;

    public double Target => Options.Layers.TargetRms;

    /// <summary>How many numbers are fitted.</summary>
    public int DataCount { get; } = Survey.Soundings.SelectMany(sounding => sounding.Observations).Sum(observation => observation.Count);

    /// <summary>The number of ways in which the model can be rough.</summary>
    private int RoughnessRank => (Space.Grid.Nodes.Length - 1) * Enumerable.Range(0, Space.Layers - 1)
        .Select(layer => Space.Bounds[Space.ParameterOf(layer, 0)]).Count(bounds => bounds.Least < bounds.Most);

    public DenseLinearisation Linearise(double[] model, IReadOnlyList<GroupResponse> responses) =>
        Linearise(model, responses, Options.IsBlocky ? TotalVariation() : Smoothness());

    /// <summary>
    /// The expected products of the earth's parameters' errors, by rows. Each weight of the smoothness gives a Gaussian posterior, and
    /// these are mixed by their evidence. The moments are taken about the model, so they hold its bias from smoothing as well as the noise.
    /// </summary>
    public double[][] Covariance(double[] model, IReadOnlyList<GroupResponse> responses)
    {
        var here = Linearise(model, responses, Smoothness());
        var steps = new DenseSteps(here, model);
        var evidence = Tradeoff.LogWeights(Math.Max(here.Rms, Target)).Select(Math.Exp)
            .Select(weight => (Weight: weight, Log: steps.LogEvidence(weight)!.Value)).ToList();
        var best = evidence.Max(entry => entry.Log);
        evidence.RemoveAll(entry => entry.Log < best - Improbable);
        var total = evidence.Sum(entry => Math.Exp(entry.Log - best));
        double[][] covariance = [.. Enumerable.Range(0, Space.EarthCount).Select(_ => new double[model.Length])];
        foreach (var (weight, log) in evidence)
        {
            var posterior = steps.Posterior(weight);
            var chance = Math.Exp(log - best) / total;
            var variance = Math.Max(Target * Target, posterior.Merit / DataCount);
            for (var i = 0; i < covariance.Length; i++)
            {
                Vectors.AddScaled(chance * variance, posterior.Covariances(i), covariance[i]);
                Vectors.AddScaled(chance * posterior.Step[i], posterior.Step, covariance[i]);
            }
        }

        return covariance;
    }

    private DenseLinearisation Linearise(double[] model, IReadOnlyList<GroupResponse> responses, Penalty roughness)
    {
        var objective = new Objective(DataCount, Space.Bounds)
        {
            Prior = Prior(model),
            Roughness = roughness,
            IsRobust = Options.Layers.Robust,
        };
        var here = new DenseLinearisation(objective, model) { RoughnessRank = RoughnessRank };
        foreach (var (group, response) in Survey.Groups.Zip(responses))
        {
            AddGroup(here, group, response);
        }

        return here;
    }

    private void AddGroup(DenseLinearisation here, DataGroup group, GroupResponse response)
    {
        var count = group.Data.Length;
        var residuals = new Complex[count];
        var jacobian = new Complex[count * Space.Count];
        foreach (var (i, datum) in group.Data.Index())
        {
            var shift = Space.ShiftOf(datum);
            var slopes = response.Slopes[(i * Space.EarthCount)..((i + 1) * Space.EarthCount)];
            residuals[i] = datum.Observation.Residual(response.Predicted[i] + (shift is null ? 0 : here.Model[shift.Value]));
            if (!slopes.Append(residuals[i]).All(Complex.IsFinite))
            {
                residuals[i] = new(Unpredicted, Unpredicted);
                continue;
            }

            for (var p = 0; p < slopes.Length; p++)
            {
                jacobian[p * count + i] = datum.Observation.Weighted(slopes[p]);
            }

            if (shift is { } own)
            {
                jacobian[own * count + i] = datum.Observation.Weight.Real;
            }
        }

        here.Add(MemoryMarshal.Cast<Complex, double>(residuals.AsSpan()), MemoryMarshal.Cast<Complex, double>(jacobian.AsSpan()));
    }

    /// <summary>The pull towards the centre, and the boreholes, linearised at a model.</summary>
    private Penalty Prior(double[] model)
    {
        var prior = new Penalty();
        for (var p = 0; p < Space.Count; p++)
        {
            var scatter = p < Space.Layers ? Vague
                : p < Space.EarthCount ? Vague * Math.Sqrt(Space.Grid.Nodes.Length)
                : StationProblem.ShiftScatter;
            prior.Add([(p, 1)], Centre[p], Math.Pow(Target / scatter, 2));
        }

        foreach (var hole in Options.Boreholes)
        {
            var depth = Space.Depth(model, hole.Interface, hole.X);
            var slopes = Array.ConvertAll(
                Space.DepthSlopes(model, hole.Interface, hole.X), entry => entry with { Slope = entry.Slope / depth });
            var centre = slopes.Sum(entry => entry.Slope * model[entry.Parameter]) + Math.Log(hole.Depth / depth);
            prior.Add(slopes, centre, Math.Pow(Target * hole.Depth / hole.Error, 2));
        }

        return prior;
    }

    /// <summary>The integral along x of the squared slope and curvature of the logarithm of each thickness.</summary>
    private Penalty Smoothness()
    {
        var roughness = new Penalty();
        var (x, unit) = (Space.Grid.Nodes, Space.Grid.Spacing);
        foreach (var (p, node) in Steps())
        {
            var after = unit / (x[node + 1] - x[node]);
            roughness.Add([(p, -after), (p + 1, after)], weight: 1 / after);
            if (node > 0)
            {
                var before = unit / (x[node] - x[node - 1]);
                var length = (x[node + 1] - x[node - 1]) / 2;
                var scale = Stiffness * unit / length;
                roughness.Add([(p - 1, scale * before), (p, -scale * (before + after)), (p + 1, scale * after)], weight: length / unit);
            }
        }

        return roughness;
    }

    private Penalty TotalVariation()
    {
        var roughness = new Penalty();
        foreach (var (p, _) in Steps())
        {
            roughness.Add([(p, -1), (p + 1, 1)], rounding: LeastStep);
        }

        return roughness;
    }

    /// <summary>The parameter and the node at the start of each step between two nodes.</summary>
    private IEnumerable<(int Parameter, int Node)> Steps() =>
        from layer in Enumerable.Range(0, Space.Layers - 1)
        from node in Enumerable.Range(0, Space.Grid.Nodes.Length - 1)
        select (Space.ParameterOf(layer, node), node);
}
