using EmCluster.Inversion;

namespace EmCluster.Jobs.Invert.Interfaces;

/// <summary>Flat layers under each of some stations.</summary>
/// <param name="Source">The only transmitter whose data were fitted; null for all data together.</param>
/// <param name="Stations">Each station's place in the survey, and its result.</param>
internal sealed record Stitching(string? Source, IReadOnlyList<(int Station, StationResult Result)> Stations);

/// <summary>The first round: every station inverted by itself, and a sample of them for each transmitter alone as well.</summary>
internal sealed class FlatInversions
{
    private const int MostSources = 4, MostSampled = 16;

    private readonly (string? Source, int[] Stations, InvertJob Job)[] parts;
    private readonly (int Part, int Batch)[] groups;

    public FlatInversions(PreparedData data, InversionOptions options)
    {
        (string?, int[], InvertJob) Alone(string source)
        {
            bool IsOwn(Observation datum) => datum.Reading?.Source.Name == source;
            var readers = Enumerable.Range(0, data.Soundings.Count).Where(i => data.Soundings[i].Observations.Any(IsOwn)).ToList();
            int[] sample = [.. readers.Where((_, i) => i % ((readers.Count + MostSampled - 1) / MostSampled) == 0)];
            var own = sample.Select(i => data.Soundings[i] with { Observations = [.. data.Soundings[i].Observations.Where(IsOwn)] });
            return (source, sample, new(data with { Soundings = [.. own] }, options, null));
        }

        var sources = data.Soundings.SelectMany(sounding => sounding.Observations, (_, datum) => datum.Reading?.Source.Name)
            .Distinct().ToList();
        parts =
        [
            (null, [.. Enumerable.Range(0, data.Soundings.Count)], new(data, options, null)),
            .. sources.OfType<string>().Where(_ => sources.Count is > 1 and <= MostSources).Select(Alone),
        ];
        groups = [.. parts.SelectMany((part, number) => Enumerable.Range(0, part.Job.Batches).Select(batch => (number, batch)))];
    }

    public int Groups => groups.Length;

    public Work Plan(int group) => parts[groups[group].Part].Job.Untied(groups[group].Batch);

    /// <summary>That of all data comes first, and has every station.</summary>
    public Stitching[] Results(IPieces pieces)
    {
        IEnumerable<StationResult> Of(int part) => Enumerable.Range(0, Groups)
            .Where(group => groups[group].Part == part).SelectMany(group => Stored.Results(pieces.Read(0, group)));
        return [.. parts.Select((part, number) => new Stitching(part.Source, [.. part.Stations.Zip(Of(number))]))];
    }
}
