using EmCluster.Formats;
using EmCluster.Inversion;
using EmCluster.Jobs.Readers;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert;

/// <summary>Which of the data a job wants fitted, and with what least errors.</summary>
internal sealed class DataSelection
{
    private static readonly string[] ComponentNames = ["xy", "yx", "xx", "yy", "det", "ex", "ey", "hx", "hy", "hz"];

    private readonly Limits? frequencies;
    private readonly string[]? components;
    private readonly IReadOnlyList<JobNode> skipped;

    public DataSelection(JobNode root)
    {
        frequencies = root.Optional("frequencyRange") is { } range
            ? InvertKind.ReadRange(range, Bounds.Frequency with { Least = 1e-12, Most = 1e12 })
            : null;
        components = root.Optional("components")?.OneOrMore(ComponentNames.Length)
            .Select(name => name.Choice([.. ComponentNames.Select(word => (word, word))])).ToArray();
        skipped = root.Optional("skipStations") is not { } list ? []
            : list.ValueKind == System.Text.Json.JsonValueKind.Array ? list.Items(0, PreparedData.MostStations) : [list];
        var floor = root.Optional("errorFloor")?.AllowKeys("rhoA", "phase", "field");
        Floor = new();
        Floor = Floor with
        {
            RhoA = Fraction(floor?.Optional("rhoA")) ?? Floor.RhoA,
            Phase = floor?.Optional("phase")?.Number(0, 90, "degrees") is { } phase ? Math.Max(phase, 1e-5) : Floor.Phase,
        };
        Floor = Fraction(floor?.Optional("field")) is { } field ? Floor with { Field = field } : Floor;
    }

    public ErrorFloor Floor { get; }

    public bool Wants(double frequency) =>
        frequencies is null || (frequency >= frequencies.Least * (1 - 1e-9) && frequency <= frequencies.Most * (1 + 1e-9));

    public bool Wants(FieldComponent component) =>
        component != FieldComponent.ElectricZ && components?.Contains(Observation.NameOf(component)) != false;

    /// <summary>Whether the job names ratios and no fields, so that a field table is to be turned into ratios.</summary>
    public bool WantsOnlyRatios => components?.All(name => name[0] is not ('e' or 'h')) == true;

    /// <summary>The wanted values among those of one source at one station.</summary>
    public List<SoundingValue> Choose(IEnumerable<SoundingValue> values, bool planeWave)
    {
        var measured = values.Where(value => Wants(value.Frequency) && (value.RhoA ?? value.Phase) is not null).ToList();
        var tensors = planeWave && components?.Contains("det") != false ? ImpedanceTensor.Gather(measured) : [];
        var wanted = components ?? (2 * tensors.Count(tensor =>
            tensor.IsFull || tensor[ImpedanceComponent.Det] is not null) > tensors.Count ? ["det"] : ["xy", "yx"]);
        return
        [
            .. measured.Where(value => value.Component != ImpedanceComponent.Det && Inverter.CanModel(value.Component, planeWave)
                && wanted.Contains(value.Component.ToString(), StringComparer.OrdinalIgnoreCase)),
            .. wanted.Contains("det") ? tensors.Select(tensor => tensor.Determinant()).OfType<SoundingValue>() : [],
        ];
    }

    /// <summary>The data less the skipped stations, each named alone or as line/station.</summary>
    public SurveyData WithoutSkipped(SurveyData data)
    {
        static string[] Names(string? line, string name) => [name, $"{line}/{name}"];
        var known = data.Stations.SelectMany(station => Names(station.Line, station.Name))
            .Concat(data.Fields.SelectMany(row => Names(row.Line, row.Receiver))).ToHashSet();
        var names = skipped.Select(node => Match(node, known)).ToHashSet();
        return names.Count == 0 ? data : data with
        {
            Stations = data.Stations.RemoveAll(station => names.Overlaps(Names(station.Line, station.Name))),
            Fields = data.Fields.RemoveAll(row => names.Overlaps(Names(row.Line, row.Receiver))),
        };
    }

    // A floor of zero asks for the data's own errors; a trace of one is kept for data that have none.
    private static double? Fraction(JobNode? node) =>
        node?.Number(0, 1, "(a fraction, not per cent)") is { } value ? Math.Max(value, 1e-7) : null;

    /// <summary>The station's name as its file spells it: 2040 finds 2040.0.</summary>
    private static string Match(JobNode node, HashSet<string> known)
    {
        static double? Number(string text) =>
            double.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out var number) ? number : null;
        var name = node.Text().Trim();
        return known.Contains(name) ? name
            : known.FirstOrDefault(other =>
                other.Equals(name, StringComparison.OrdinalIgnoreCase) || (Number(name) is { } number && Number(other) == number))
                ?? throw node.Fault(
                    $"the data have no station {TableReader.Quote(name)}", "Name it as its file does, alone or as line/station");
    }
}
