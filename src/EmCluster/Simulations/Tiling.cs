using System.Runtime.CompilerServices;
using EmCluster.Surveys;

namespace EmCluster.Simulations;

/// <summary>
/// Cuts a survey's readings, taken source by source, into tiles that are computed together. A tile is either a run of whole
/// sources or a part of one, so the field table can be written with a few tiles in memory.
/// </summary>
internal sealed class Tiling
{
    private readonly Survey survey;
    private readonly long[] sourceStarts;
    private readonly List<long> tileStarts = [0];

    public Tiling(Survey survey, int mostReadings, int mostSources)
    {
        this.survey = survey;
        sourceStarts = new long[survey.Sources.Length + 1];
        var sourcesInTile = 0;
        for (var source = 0; source < survey.Sources.Length; source++)
        {
            var (start, count) = (sourceStarts[source], survey.ReceiversOf(survey.Sources[source]).Length);
            sourceStarts[source + 1] = start + count;
            if (start > tileStarts[^1] && (start + count - tileStarts[^1] > mostReadings || sourcesInTile >= mostSources))
            {
                tileStarts.Add(start);
                sourcesInTile = 0;
            }

            var parts = (count + mostReadings - 1) / mostReadings;
            tileStarts.AddRange(Enumerable.Range(1, parts - 1).Select(part => start + (long)count * part / parts));
            sourcesInTile = parts > 1 ? mostSources : sourcesInTile + 1;
        }

        tileStarts.Add(sourceStarts[^1]);
    }

    public int Count => tileStarts.Count - 1;

    public int SizeOf(int tile) => (int)(tileStarts[tile + 1] - tileStarts[tile]);

    /// <summary>The tile that holds a source's receiver, and the place in it.</summary>
    public (int Tile, int Index) Find(int source, int receiver)
    {
        var reading = sourceStarts[source] + receiver;
        var tile = LastAtOrBefore(tileStarts.BinarySearch(reading));
        return (tile, (int)(reading - tileStarts[tile]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Reading[] Readings(int tile)
    {
        var readings = new Reading[SizeOf(tile)];
        var source = LastAtOrBefore(Array.BinarySearch(sourceStarts, tileStarts[tile]));
        for (var i = 0; i < readings.Length; i++)
        {
            var reading = tileStarts[tile] + i;
            source += reading == sourceStarts[source + 1] ? 1 : 0;
            readings[i] = new(survey.Sources[source], survey.ReceiversOf(survey.Sources[source])[(int)(reading - sourceStarts[source])]);
        }

        return readings;
    }

    private static int LastAtOrBefore(int found) => found >= 0 ? found : ~found - 1;
}
