using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>Some stations' results at some frequencies, without noise.</summary>
/// <param name="Name">The line's name, if it has one.</param>
/// <param name="Readings">The stations, in order along the line.</param>
/// <param name="Frequencies">Ascending, in Hz.</param>
/// <param name="Results">By station, then frequency.</param>
internal sealed record Spread(string? Name, IReadOnlyList<Reading> Readings, IReadOnlyList<double> Frequencies, SimulatedField[,] Results);

/// <summary>Keeps a bounded share of the results as they stream past: a few lines, and a thinned cover of the map.</summary>
internal sealed class ReportSample
{
    private const int MostFrequencies = 40;

    private readonly Survey survey;
    private readonly Dictionary<(int Source, int Frequency), List<(int Receiver, Spread Spread, int Station, int Column)>> wanted = [];

    public ReportSample(Survey survey)
    {
        this.survey = survey;
        var ascending = Enumerable.Range(0, survey.Frequencies.Length).OrderBy(i => survey.Frequencies[i]).ToList();
        Lines = [.. SurveyLines.Choose(survey).Select(line => Reserve(line, SurveyLines.Thin(ascending, MostFrequencies)))];
        Cover = SurveyLines.Cover(survey) is { } cover
            ? Reserve(cover, [.. new[] { ascending[ascending.Count / 4], ascending[3 * ascending.Count / 4] }.Distinct()])
            : null;
    }

    public IReadOnlyList<Spread> Lines { get; }

    /// <summary>The first source's receivers, if they cover an area.</summary>
    public Spread? Cover { get; }

    public void Take(int source, int frequency, int firstReceiver, ReadOnlySpan<SimulatedField> results)
    {
        foreach (var (receiver, spread, station, column) in wanted.GetValueOrDefault((source, frequency)) ?? [])
        {
            if (receiver >= firstReceiver && receiver < firstReceiver + results.Length)
            {
                spread.Results[station, column] = results[receiver - firstReceiver];
            }
        }
    }

    private Spread Reserve(SurveyLine line, List<int> frequencies)
    {
        var spread = new Spread(
            line.Name,
            line.Stations.ConvertAll(
                at => new Reading(survey.Sources[at.Source], survey.ReceiversOf(survey.Sources[at.Source])[at.Receiver])),
            frequencies.ConvertAll(i => survey.Frequencies[i]),
            new SimulatedField[line.Stations.Count, frequencies.Count]);
        foreach (var (station, (source, receiver)) in line.Stations.Index())
        {
            foreach (var (column, frequency) in frequencies.Index())
            {
                wanted.TryAdd((source, frequency), []);
                wanted[(source, frequency)].Add((receiver, spread, station, column));
            }
        }

        return spread;
    }
}
