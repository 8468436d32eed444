using EmCluster.Inversion;
using EmCluster.Surveys;

namespace EmCluster.Tests.Inversion;

public class NeighbourhoodTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_tree_finds_the_neighbours_that_a_full_search_does(bool acrossLines)
    {
        var random = new Random(5);
        var stations = Enumerable.Range(0, 300)
            .Select(i => new Station($"{i}") { Line = $"{i % 3}", X = 1000 * random.NextDouble(), Y = 300 * random.NextDouble() }).ToList();
        var neighbourhood = new Neighbourhood(stations, acrossLines);
        foreach (var (i, station) in stations.Index())
        {
            var nearest = Enumerable.Range(0, stations.Count).Where(j => j != i && (acrossLines || stations[j].Line == station.Line))
                .OrderBy(j => double.Hypot(stations[j].X - station.X ?? 0, stations[j].Y - station.Y ?? 0));
            Assert.Equal(nearest.Take(6), neighbourhood.Of(i));
        }
    }
}
