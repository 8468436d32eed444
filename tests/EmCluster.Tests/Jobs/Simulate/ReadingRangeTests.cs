using EmCluster.Jobs.Simulate;

namespace EmCluster.Tests.Jobs.Simulate;

public sealed class ReadingRangeTests
{
    [Fact]
    public void Parts_cover_each_reading_and_each_tensor_once_and_in_order()
    {
        var survey = ((SimulationJob)JobRun.Read("""
            { "kind": "simulate", "earth": { "layers": [ { "resistivity": 100 } ] }, "frequencies": [1, 2, 3, 4, 5, 6, 7],
              "sources": [ { "name": "n", "type": "plane-wave" }, { "name": "e", "type": "plane-wave", "azimuth": 90 } ],
              "receivers": { "from": [0, 0], "to": [1000, 0], "count": 5001 } }
            """)).Simulation.Survey;
        var parts = Enumerable.Range(0, ReadingRange.PartCount(survey)).Select(part => ReadingRange.Part(survey, part)).ToList();
        var all =
            from source in Enumerable.Range(0, 2)
            from frequency in Enumerable.Range(0, 7)
            from receiver in Enumerable.Range(0, 5001)
            select (source, frequency, receiver);

        Assert.Equal(4, parts.Count);
        Assert.True(all.SequenceEqual(parts.SelectMany(part => part.Readings()).SelectMany(Each)));
        Assert.True(all.Take(7 * 5001).SequenceEqual(parts.SelectMany(part => part.Tensors(0)).SelectMany(Each)));
    }

    private static IEnumerable<(int, int, int)> Each(ReadingBatch batch) =>
        Enumerable.Range(batch.First, batch.Count).Select(receiver => (batch.Source, batch.Frequency, receiver));
}
