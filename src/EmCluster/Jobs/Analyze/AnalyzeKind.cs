using EmCluster.Analysis;
using EmCluster.Formats;
using EmCluster.Jobs.Readers;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Analyze;

/// <summary>Reads and checks an <c>analyze</c> job.</summary>
internal sealed class AnalyzeKind : JobKind
{
    private const int MostFiles = 200_000;
    private const int MostReadingsPerStation = 5000;

    public override string Name => "analyze";

    public override IReadOnlyList<string> Keys { get; } = ["data", "sources", "misalignment", "galvanicTolerance", "seed"];

    public override Job Read(JobNode root)
    {
        var misalignment = root.Optional("misalignment")?.Number(0, 45, "degrees") ?? OrthogonalityTest.UsualMisalignment;
        var test = new OrthogonalityTest(misalignment, root.Optional("seed")?.Integer(0, int.MaxValue) ?? 1);
        var tolerance = root.Optional("galvanicTolerance")?.Number(1e-6, 1) ?? 0.02;
        var list = root.Required("data", "[\"fields.csv\"]");
        var data = DataFiles.Read(root.Folder, list.OneOrMore(MostFiles).Select(path => path.DataPath()));
        List<VectorSounding> soundings = [.. VectorSounding.Of(data.Fields), .. data.Stations.SelectMany(VectorSounding.Of)];
        if (soundings.TrueForAll(sounding => sounding.Readings.Length == 0))
        {
            throw list.Fault(
                AnalyzeJob.ScalarCause, "Give a field table with Ex, Ey, Hx and Hy, three ratios of one source, or a full tensor");
        }

        if (soundings.Find(sounding => sounding.Readings.Length > MostReadingsPerStation) is { } crowded)
        {
            throw list.Fault(
                $"station {crowded.Station.Label} has more than {MostReadingsPerStation} readings", "Give each station its own name");
        }

        return new AnalyzeJob(data, soundings, Transmitters(root.Optional("sources"), data, soundings), test, tolerance);
    }

    private static Dictionary<string, Source> Transmitters(JobNode? list, SurveyData data, List<VectorSounding> soundings)
    {
        var named = list is null ? [] : SourceReader.ReadNamed(list, SurveyLimits.Sources);
        var wanted = soundings.Select(sounding => sounding.Source).OfType<string>().ToHashSet();
        if (list is not null && !wanted.Overlaps(named.Keys))
        {
            throw list.Fault(
                "the data name none of these sources", wanted.Count == 0
                    ? "Leave them out"
                    : $"Use the data's names: {string.Join(", ", wanted.Take(8))}");
        }

        foreach (var source in data.Sources)
        {
            named.TryAdd(source.Name, source);
        }

        return named;
    }
}
