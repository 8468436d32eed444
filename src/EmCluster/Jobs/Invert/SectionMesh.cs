using EmCluster.Formats;
using EmCluster.Inversion;
using EmCluster.Numerics;

namespace EmCluster.Jobs.Invert;

/// <summary>Lays the stations' models out as curtains that hang from the ground along each line.</summary>
internal static class SectionMesh
{
    public static List<VtkColumn> Columns(IReadOnlyList<InvertedStation> stations)
    {
        List<VtkColumn> columns = [];
        foreach (var (row, profile) in Profile.Of([.. stations.Select(station => station.Station)]).Index())
        {
            var members = profile.Stops.Select(stop => stations[stop.Station]).ToList();
            var bottom = 1.25 * members.Max(member =>
                Math.Max(member.Result.Earth.Tops()[^1], Math.Max(member.Result.DepthOfInvestigation, 1)));

            // Lines without positions are set side by side.
            var places = members.Select((member, i) => member.Station is { X: { } x, Y: { } y }
                ? new Point(x, y, member.Station.Z ?? 0)
                : new(row * bottom, profile.Stops[i].Distance, member.Station.Z ?? 0)).ToList();
            var spread = (places[^1] - places[0]).Length / Math.Sqrt(places.Count);
            var half = (spread > 0 ? spread / 2 : bottom / 20) * Point.Direction(profile.Azimuth ?? 90);
            foreach (var (i, member) in members.Index())
            {
                var (start, end) = profile.IsStraight && spread > 0
                    ? (Edge(places, i, -1), Edge(places, i, 1))
                    : (places[i] - half, places[i] + half);
                columns.Add(new(start, end, [.. member.Result.Earth.Tops(), bottom], member.Result.Earth.Resistivities,
                    member.Result.DepthOfInvestigation));
            }
        }

        return columns;
    }

    /// <summary>Half way to the next station on one side; past the last, as far as on its other side.</summary>
    private static Point Edge(List<Point> places, int i, int side) =>
        i + side >= 0 && i + side < places.Count ? 0.5 * (places[i] + places[i + side]) : places[i] + 0.5 * (places[i] - places[i - side]);
}
