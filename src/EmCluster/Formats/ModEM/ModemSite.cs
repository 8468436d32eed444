using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>A site of a ModEM file, which has two positions: on the globe, and in metres north and east of the mesh's origin.</summary>
internal sealed record ModemSite(string Code, GlobePoint? Point, GlobePoint? Origin, double North, double East, double Z)
{
    /// <summary>ModEM prints three decimals of a degree, which moves a site by up to this many metres.</summary>
    private const double Rounding = 80;

    /// <summary>
    /// The stations. The mesh's projection is not stated, so latitudes and longitudes come first; but where they are only rounded
    /// copies of the metres, those keep the distances between close sites.
    /// </summary>
    public static List<Station> Place(List<ModemSite> sites, string fileName)
    {
        var points = Sharpened(sites) ?? sites.ConvertAll(site => site.Point ?? site.Origin?.Moved(site.North, site.East));
        var names = StationDraft.Distinct(sites.Select(site => site.Code));
        return [.. sites.Select((site, i) => new Station(names[i])
        {
            FileName = fileName,
            Latitude = points[i]?.Latitude,
            Longitude = points[i]?.Longitude,
            X = points[i] is null ? site.North : null,
            Y = points[i] is null ? site.East : null,
            Z = site.Z,
        })];
    }

    private static List<GlobePoint?>? Sharpened(List<ModemSite> sites)
    {
        static bool IsRounded(double angle) => Math.Abs(angle - Math.Round(angle, 3)) < 1e-9;
        if (sites.Count < 2 || !sites.TrueForAll(site => site.Point is var (north, east) && IsRounded(north) && IsRounded(east)))
        {
            return null;
        }

        var zone = UtmZone.At(sites[0].Point!.Value.Latitude, sites[0].Point!.Value.Longitude);
        var shifts = sites.ConvertAll(site =>
        {
            var (x, y) = zone.Project(site.Point!.Value.Latitude, site.Point.Value.Longitude);
            return (North: x - site.North, East: y - site.East);
        });
        var north = shifts.Average(shift => shift.North);
        var east = shifts.Average(shift => shift.East);
        return shifts.TrueForAll(shift => double.Hypot(shift.North - north, shift.East - east) < Rounding)
            ? sites.ConvertAll(site => zone.Locate(site.North + north, site.East + east) is var (latitude, longitude)
                ? new GlobePoint(latitude, longitude)
                : (GlobePoint?)null)
            : null;
    }
}
