using System.Globalization;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Inversion;

/// <summary>The stations of one line, in order along the straight line that fits them best.</summary>
/// <param name="Line">The line's name.</param>
/// <param name="Stops">Each station's place in the survey, and its distance along the line.</param>
/// <param name="Azimuth">
/// Of growing distance, in degrees; null if a position is unknown, when distances are station numbers or counts.
/// </param>
/// <param name="IsStraight">False if the stations cover an area, so that a section through them would mislead.</param>
internal sealed record Profile(string? Line, IReadOnlyList<(int Station, double Distance)> Stops, double? Azimuth, bool IsStraight)
{
    public static List<Profile> Of(IReadOnlyList<Station> stations) =>
        [.. Enumerable.Range(0, stations.Count).GroupBy(i => stations[i].Line).Select(line => Along(line.Key, [.. line], stations))];

    private static Profile Along(string? line, int[] members, IReadOnlyList<Station> stations)
    {
        if (members.Any(i => stations[i] is not { X: not null, Y: not null })
            || members.DistinctBy(i => (stations[i].X, stations[i].Y)).Count() == 1)
        {
            var numbers = Array.ConvertAll(members, i =>
                double.TryParse(stations[i].Name, CultureInfo.InvariantCulture, out var number) ? number : double.NaN);
            var numbered = numbers.All(double.IsFinite) && numbers.Distinct().Count() == numbers.Length;
            return new(line, [.. members.Select((i, order) => (i, numbered ? numbers[order] : order + 1)).OrderBy(stop => stop.Item2)],
                null, true);
        }

        var centre = new Point(members.Average(i => stations[i].X!.Value), members.Average(i => stations[i].Y!.Value), 0);
        var places = Array.ConvertAll(members, i => new Point(stations[i].X!.Value, stations[i].Y!.Value, 0) - centre);
        var azimuth = MainAxis.Of(Array.ConvertAll(places, place => (place.X, place.Y)));
        azimuth += (places[^1] - places[0]).Dot(Point.Direction(azimuth)) < 0 ? 180 : azimuth < 0 ? 360 : 0;
        var turned = Array.ConvertAll(places, place => place.InFrame(Point.Direction(azimuth)));
        var (start, length, width) =
            (turned.Min(p => p.X), turned.Max(p => p.X) - turned.Min(p => p.X), turned.Max(p => p.Y) - turned.Min(p => p.Y));
        return new(line, [.. members.Select((i, order) => (i, turned[order].X - start)).OrderBy(stop => stop.Item2)], azimuth,
            width < 0.3 * length);
    }
}
