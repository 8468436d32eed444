using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Puts all stations that have a latitude and longitude on one map.</summary>
internal static class StationMap
{
    /// <summary>Degrees of longitude from the central meridian beyond which distances may be 1 % too long.</summary>
    private const double Near = 8;

    /// <summary>Degrees beyond which the projection is of no use.</summary>
    private const double Far = 60;

    public static SurveyData Project(SurveyData data)
    {
        // A station that has both kinds of position is moved only if its northing and easting are UTM already.
        var located = data.Stations.Where(station => station is { Latitude: not null, Longitude: not null })
            .Select(station => (Station: station, Zone: EvidentZone(station)))
            .Where(entry => entry.Zone is not null || entry.Station.X is null || entry.Station.Y is null).ToList();
        if (located.Count == 0)
        {
            return data;
        }

        var movable = located.ConvertAll(entry => entry.Station);
        var zone = data.Zone ?? located.Select(entry => entry.Zone).FirstOrDefault(evident => evident is not null) ?? CentralZone(movable);
        double Offset(Station station) => Math.Abs(SoundingValue.Wrap(station.Longitude!.Value - zone.Meridian));
        var moved = located.Where(entry => entry.Zone != zone).ToDictionary(entry => (entry.Station.Line, entry.Station.Name), entry =>
            Offset(entry.Station) < Far && zone.Project(entry.Station.Latitude!.Value, entry.Station.Longitude!.Value) is var (x, y)
                ? entry.Station with { X = x, Y = y }
                : entry.Station with { X = null, Y = null });

        List<string> warnings = [];
        if (movable.FindAll(station => Offset(station) > Near) is { Count: > 0 } distant)
        {
            warnings.Add(
                $"Far outside UTM zone {zone}, at {Station.List(distant)}, distances are distorted; past {Far}° x and y are left unknown.");
        }

        if (data.Stations.Where(station => station.X is not null).Except(movable).ToList() is { Count: > 0 } gridded)
        {
            warnings.Add(
                $"The northing and easting of {Station.List(gridded)} were taken as they are. Check that they are in UTM zone {zone} too.");
        }

        return data with
        {
            Zone = zone,
            Stations = [.. data.Stations.Select(station => moved.GetValueOrDefault((station.Line, station.Name), station))],
            Notes = [.. data.Notes, $"x and y are northing and easting in UTM zone {zone} (WGS 84)."],
            Warnings = [.. data.Warnings, .. warnings],
        };
    }

    /// <summary>A warning if stations share a point, or if all the receivers of a field table do.</summary>
    public static IEnumerable<string> SharedPoints(SurveyData data)
    {
        var isOnePoint = !data.Fields.DistinctBy(row => (row.X, row.Y, row.Z, row.Height)).Skip(1).Any();
        var receivers = data.Fields.DistinctBy(row => (row.Line, row.Receiver))
            .Select(row => new Station(row.Receiver) { Line = row.Line, X = row.X, Y = row.Y });
        return SharedPoints(data.Stations).Concat(isOnePoint ? SharedPoints(receivers) : []);
    }

    /// <summary>A warning if stations share a point, as they do when a filler or a survey's centre stands for their positions.</summary>
    public static IEnumerable<string> SharedPoints(IEnumerable<Station> stations)
    {
        var crowds = stations.Where(station => station is { X: not null, Y: not null } or { Latitude: not null })
            .GroupBy(station => station is { X: { } x, Y: { } y }
                ? (Math.Round(x, 2) + 0, Math.Round(y, 2) + 0)
                : (station.Latitude!.Value, station.Longitude ?? 0))
            .Where(crowd => crowd.Skip(1).Any()).ToList();
        if (crowds.MaxBy(crowd => crowd.Count()) is { } largest)
        {
            var others = crowds.Count > 1 ? $", and others share {crowds.Count - 1} more" : "";
            yield return $"The {Station.List([.. largest])} share one point{others}. "
                + "Unless they were measured at one place, their position is a filler or that of the survey.";
        }
    }

    /// <summary>Gives a latitude and longitude to the stations that have only a northing and an easting, which are in this zone.</summary>
    public static SurveyData Locate(SurveyData data, UtmZone zone)
    {
        Station Located(Station station) => WithLatitude(station, zone) is var located and not { Latitude: null, X: not null, Y: not null }
            ? located
            : throw new InputException(
                $"{station.FileName}, station {station.Label}", $"x = {station.X}, y = {station.Y} is no UTM position",
                "Give no zone for a local grid");
        return data with { Stations = [.. data.Stations.Select(Located)] };
    }

    /// <summary>The station with a latitude and longitude, if it has none and its northing and easting can be of this zone.</summary>
    public static Station WithLatitude(Station station, UtmZone zone) =>
        station is { Latitude: null, X: >= 0 and <= 1e7 and var x, Y: >= 1e5 and <= 9e5 and var y }
        && zone.Locate(x, y) is var (north, east)
            ? station with { Latitude = north, Longitude = east }
            : station;

    /// <summary>The zone at the stations' mean, taken round the circle so that a survey may cross the date line.</summary>
    private static UtmZone CentralZone(List<Station> stations)
    {
        var angles = stations.ConvertAll(station => double.DegreesToRadians(station.Longitude!.Value));
        var longitude = double.RadiansToDegrees(Math.Atan2(angles.Sum(Math.Sin), angles.Sum(Math.Cos)));
        return UtmZone.At(stations.Average(station => station.Latitude!.Value), longitude);
    }

    /// <summary>The zone, if any near by, in which a station's two kinds of position agree.</summary>
    private static UtmZone? EvidentZone(Station station) =>
        station is not { X: { } x, Y: { } y, Latitude: { } north, Longitude: { } east } ? null
        : Enumerable.Range(0, 21).Select(step => east + 6 * (step % 2 == 0 ? step / 2 : -(step + 1) / 2))
            .SelectMany(longitude => new[] { UtmZone.At(1, longitude), UtmZone.At(-1, longitude) })
            .FirstOrDefault(zone => zone.Project(north, east) is var place && double.Hypot(place.X - x, place.Y - y) < 5);
}
