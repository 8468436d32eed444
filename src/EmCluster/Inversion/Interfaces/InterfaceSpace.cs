using EmCluster.Earth;
using EmCluster.Inversion.Forward;

namespace EmCluster.Inversion.Interfaces;

/// <summary>
/// The earths among which one is sought. The parameters are ln ρ of each layer, then for each layer but the last the spline
/// coefficients of the logarithm of its thickness, so that interfaces cannot cross, and last the curves' static shifts.
/// </summary>
internal sealed class InterfaceSpace
{
    /// <summary>Of all interfaces together, under the stations.</summary>
    private const int MostEvenNodes = 200;

    private const int UsualNodes = 60;

    private readonly ProfileSurvey survey;
    private readonly List<(string? Source, string Component)>[] curves;
    private readonly int[] firstShifts;

    /// <summary>Lays out the nodes for interfaces at about the given depths.</summary>
    public InterfaceSpace(ProfileSurvey survey, InterfaceOptions options, (double Shallowest, double Deepest) depths)
    {
        (this.survey, Layers) = (survey, options.LayerCount);
        Grid = GridFor(survey, options, depths);
        curves =
            [.. survey.Soundings.Select(sounding => options.Layers.StaticShift ? StationData.ShiftedCurves(sounding.Observations) : [])];
        var next = EarthCount;
        firstShifts = [.. curves.Select(own => (next += own.Count) - own.Count)];

        var thickness = new Limits(depths.Shallowest / 50, depths.Deepest * 50);
        LayerLimits? Own(int layer) => options.Layers.Constraints.ElementAtOrDefault(layer);
        Bounds =
        [
            .. Enumerable.Range(0, Layers).Select(layer => (Own(layer)?.Resistivity ?? options.Layers.ResistivityRange).Logarithms),
            .. Enumerable.Range(0, Layers - 1)
                .SelectMany(layer => Grid.Nodes, (layer, _) => (Own(layer)?.Thickness ?? thickness).Logarithms),
            .. Enumerable.Repeat((-10.0, 10.0), next - EarthCount),
        ];
    }

    public int Layers { get; }

    public SplineGrid Grid { get; }

    public (double Least, double Most)[] Bounds { get; }

    public int Count => Bounds.Length;

    /// <summary>The number of parameters that describe the earth.</summary>
    public int EarthCount => ParameterOf(Layers - 1, 0);

    /// <summary>The place of a node of a layer's thickness; layers count from 0.</summary>
    public int ParameterOf(int layer, int node) => Layers + layer * Grid.Nodes.Length + node;

    public Range ShiftsOf(int station) => firstShifts[station]..(firstShifts[station] + curves[station].Count);

    /// <summary>The parameter that shifts a datum; null if none does.</summary>
    public int? ShiftOf(Datum datum) =>
        curves[datum.Station] is { Count: > 0 } own && own.IndexOf(datum.Observation.Curve) is >= 0 and var curve
            ? firstShifts[datum.Station] + curve
            : null;

    /// <summary>The parameters, within their bounds, nearest to some resistivities and each layer's thickness along x.</summary>
    public double[] Pack(IEnumerable<double> resistivities, Func<int, double, double> thickness) => Clamp(
    [
        .. resistivities.Select(value => Math.Log(value)),
        .. Enumerable.Range(0, Layers - 1).SelectMany(layer => Grid.Smooth(x => Math.Log(thickness(layer, x)))),
        .. new double[Count - EarthCount],
    ]);

    public double[] Clamp(double[] model) => [.. model.Zip(Bounds, (value, bounds) => Math.Clamp(value, bounds.Least, bounds.Most))];

    public double Thickness(double[] model, int layer, double x) => Math.Exp(Grid.At(model.AsSpan(ParameterOf(layer, 0)), x));

    /// <summary>The depth of an interface below the local ground.</summary>
    public double Depth(double[] model, int number, double x)
    {
        var depth = 0.0;
        for (var layer = 0; layer < number; layer++)
        {
            depth += Thickness(model, layer, x);
        }

        return depth;
    }

    /// <summary>The derivatives of the logarithm of a layer's thickness.</summary>
    public (int Parameter, double Slope)[] ThicknessSlopes(int layer, double x) =>
        Array.ConvertAll(Grid.Weights(x), entry => (ParameterOf(layer, entry.Node), entry.Weight));

    public (int Parameter, double Slope)[] DepthSlopes(double[] model, int number, double x) =>
    [
        .. from layer in Enumerable.Range(0, number)
           let thickness = Thickness(model, layer, x)
           from entry in ThicknessSlopes(layer, x)
           select (entry.Parameter, thickness * entry.Slope),
    ];

    /// <summary>The layers under a place.</summary>
    public Strata Column(double[] model, double x) =>
        new(Array.ConvertAll(model[..Layers], Math.Exp), [.. Enumerable.Range(0, Layers - 1).Select(layer => Thickness(model, layer, x))]);

    /// <summary>The earth in the strike's axes. Its flat layers are those under the middle of the line.</summary>
    public EarthModel Earth(double[] model)
    {
        var (flat, ground) = (Column(model, (survey.Line.From + survey.Line.To) / 2).ToEarth(), survey.Ground.Shapes);
        CurvedRelief Relief(int number) => CurvedRelief.Over(number, ground, Grid, x => flat.Depths[number] - Depth(model, number, x));
        return flat with { Relief = [.. ground, .. Enumerable.Range(1, Layers - 1).Select(Relief)] };
    }

    /// <summary>The same model with every layer as thick beyond the ends of the line as it is at them.</summary>
    public double[] LevelBeyondLine(double[] model)
    {
        var (level, (from, to)) = (model.ToArray(), survey.Line);
        for (var layer = 0; layer < Layers - 1; layer++)
        {
            foreach (var (node, x) in Grid.Nodes.Index().Where(node => node.Item < from || node.Item > to))
            {
                level[ParameterOf(layer, node)] = Math.Log(Thickness(model, layer, Math.Clamp(x, from, to)));
            }
        }

        return level;
    }

    /// <summary>Nothing much narrower than an interface's depth or the stations' spacing shows in the data.</summary>
    private static SplineGrid GridFor(ProfileSurvey survey, InterfaceOptions options, (double Shallowest, double Deepest) depths)
    {
        var (line, length) = (survey.Line, survey.Line.To - survey.Line.From);
        var resolved = Math.Min(0.4 * depths.Shallowest, length > 0 ? length / 4 : double.PositiveInfinity);
        var usual = Math.Max(Math.Max(resolved, ProfileSurvey.SpacingOf(survey.Places)), length / UsualNodes);
        var wanted = options.Spacing ?? (options.IsBlocky ? usual / 2 : usual);
        var spacing = Math.Max(wanted, Math.Max(length * (options.LayerCount - 1) / MostEvenNodes, depths.Shallowest / 100));
        double[] ends =
        [
            line.From, line.To, .. survey.Transmitters.SelectMany(source => new[] { source.From, source.To }),
            .. options.Boreholes.Select(hole => hole.X),
        ];
        var margin = Math.Max(depths.Deepest, 1.5 * spacing);
        var (from, to) = (ends.Min() - margin, ends.Max() + margin);
        return new(line, spacing, (from, to), widest: (to - from) / 12);
    }
}
