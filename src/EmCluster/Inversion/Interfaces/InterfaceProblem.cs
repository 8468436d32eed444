using EmCluster.Inversion.Engine;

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

    public double Target => Options.Layers.TargetRms;

    /// <summary>How many numbers are fitted.</summary>
    public int DataCount { get; } = Survey.Soundings.SelectMany(sounding => sounding.Observations).Sum(observation => observation.Count);

    /// <summary>The number of ways in which the model can be rough.</summary>
    public int RoughnessRank => (Space.Grid.Nodes.Length - 1) * Enumerable.Range(0, Space.Layers - 1)
        .Count(layer => !IsFixed(Space.ParameterOf(layer, 0)));

    public bool IsFixed(int parameter) => Space.Bounds[parameter].Least == Space.Bounds[parameter].Most;

    /// <summary>χ², or its robust counterpart.</summary>
    public Quadratic Loss(double[] model, IReadOnlyList<GroupResponse> responses)
    {
        var (loss, count) = (new Quadratic(Space.Count), Space.EarthCount);
        var (first, second) = (new (int, double)[count + 1], new (int, double)[count + 1]);
        foreach (var (group, response) in Survey.Groups.Zip(responses))
        {
            foreach (var (i, datum) in group.Data.Index())
            {
                for (var p = 0; p < count; p++)
                {
                    var slope = datum.Observation.Weighted(response.Slopes[i * count + p]);
                    (first[p], second[p]) = ((p, slope.Real), (p, slope.Imaginary));
                }

                var shift = Space.ShiftOf(datum);
                first[count] = (shift ?? 0, shift is null ? 0 : datum.Observation.Weight.Real);
                var residual = datum.Observation.Residual(response.Predicted[i] + (shift is { } own ? model[own] : 0));
                AddDatum(loss, first, residual.Real);
                AddDatum(loss, second, residual.Imaginary);
            }
        }

        return loss;
    }

    /// <summary>The boreholes, and the pull towards the centre.</summary>
    public Quadratic Prior(double[] model)
    {
        var prior = new Quadratic(Space.Count);
        for (var p = 0; p < Space.Count; p++)
        {
            var scatter = p < Space.Layers ? Vague
                : p < Space.EarthCount ? Vague * Math.Sqrt(Space.Grid.Nodes.Length)
                : StationProblem.ShiftScatter;
            prior.Add([(p, 1)], Centre[p] - model[p], Math.Pow(Target / scatter, 2));
        }

        foreach (var hole in Options.Boreholes)
        {
            var depth = Space.Depth(model, hole.Interface, hole.X);
            var slopes = Space.DepthSlopes(model, hole.Interface, hole.X).Select(entry => (entry.Parameter, entry.Slope / depth));
            prior.Add([.. slopes], Math.Log(hole.Depth / depth), Math.Pow(Target * hole.Depth / hole.Error, 2));
        }

        return prior;
    }

    /// <summary>The integral along x of the squared slope and curvature of the logarithm of each thickness.</summary>
    public Quadratic Smoothness(double[] model)
    {
        var (roughness, x, unit) = (new Quadratic(Space.Count), Space.Grid.Nodes, Space.Grid.Spacing);
        void Add((int Parameter, double Slope)[] row, double length) =>
            roughness.Add(row, -row.Sum(entry => entry.Slope * model[entry.Parameter]), length / unit);
        foreach (var (p, node) in Steps())
        {
            var after = unit / (x[node + 1] - x[node]);
            Add([(p, -after), (p + 1, after)], x[node + 1] - x[node]);
            if (node > 0)
            {
                var (before, length) = (unit / (x[node] - x[node - 1]), (x[node + 1] - x[node - 1]) / 2);
                var scale = Stiffness * unit / length;
                Add([(p - 1, scale * before), (p, -scale * (before + after)), (p + 1, scale * after)], length);
            }
        }

        return roughness;
    }

    /// <summary>
    /// The job's measure of roughness. For the blocky one, the total variation, this is the sum of squares that lies above it and
    /// touches it at <paramref name="touching"/>.
    /// </summary>
    public Quadratic Roughness(double[] model, double[] touching)
    {
        if (!Options.IsBlocky)
        {
            return Smoothness(model);
        }

        var roughness = new Quadratic(Space.Count);
        foreach (var (p, _) in Steps())
        {
            var size = double.Hypot(touching[p + 1] - touching[p], LeastStep);
            roughness.Add([(p, -1), (p + 1, 1)], model[p] - model[p + 1], 1 / size);
            roughness.Value += size + LeastStep * LeastStep / size - 2 * LeastStep;
        }

        return roughness;
    }

    /// <summary>The parameter and the node at the start of each step between two nodes.</summary>
    private IEnumerable<(int Parameter, int Node)> Steps() =>
        from layer in Enumerable.Range(0, Space.Layers - 1)
        from node in Enumerable.Range(0, Space.Grid.Nodes.Length - 1)
        select (Space.ParameterOf(layer, node), node);

    /// <summary>A robust row is weighted so that its square has the robust loss's gradient.</summary>
    private void AddDatum(Quadratic loss, (int Parameter, double Slope)[] row, double residual)
    {
        if (!double.IsFinite(residual + row.Sum(entry => entry.Slope)))
        {
            (row, residual) = ([], Unpredicted);
        }

        var weight = Options.Layers.Robust ? Math.Min(1, Math.Pow(Objective.RobustBend / residual, 2)) : 1;
        loss.Add(row, residual, weight);
        loss.Value += weight < 1 ? Objective.RobustLoss(residual) - weight * residual * residual : 0;
    }
}
