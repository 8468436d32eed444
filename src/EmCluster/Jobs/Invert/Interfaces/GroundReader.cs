using System.Text.Json;
using EmCluster.Earth;
using EmCluster.Inversion.Interfaces;
using EmCluster.Jobs.Readers;
using EmCluster.Surveys;
using MathNet.Numerics.Statistics;

namespace EmCluster.Jobs.Invert.Interfaces;

/// <summary>Finds a job's topography: in a file, else in its earth, else in the stations' elevations.</summary>
internal static class GroundReader
{
    // Each length of smoothing costs the mesh a few columns.
    private const int MostLengths = 300;

    /// <summary>The ground that a job's <c>topography</c> key or else its earth gives; nothing if it is level or is to be found.</summary>
    public static ReliefProfile[] Given(JobNode? topography, EarthModel? earth) =>
        topography is null ? [.. earth?.Relief.Where(shape => shape.InterfaceNumber == 0).Cast<ReliefProfile>() ?? []]
        : topography.ValueKind == JsonValueKind.String ? [ReliefFiles.Profile(topography.File(), 0)]
        : [];

    /// <summary>The ground, and a sentence that says where it came from.</summary>
    public static (Ground Ground, string Source) Read(JobNode? settings, EarthModel? earth, IReadOnlyList<Station> stations, double strike)
    {
        var (choice, smoothing) = (settings?.Optional("topography"), settings?.Optional("smoothing"));
        if (choice is { ValueKind: not JsonValueKind.String } && !choice.Boolean())
        {
            return (Ground.Level(), "The ground is taken as level, as the job asks.");
        }

        var given = Given(choice, earth);
        var isGiven = choice is null && given.Length > 0;
        var (shapes, origin) = choice?.ValueKind == JsonValueKind.String ? (given, choice.Text())
            : isGiven ? (given, "the job's earth")
            : (Elevations(stations, strike), "the stations' elevations");
        if (shapes.Length == 0)
        {
            return (Ground.Level(), "The stations have no elevations, so the ground is taken as level.");
        }

        var datum = isGiven ? DatumOf(new(shapes, 0), stations, strike) : 0;
        if (smoothing is null && shapes.All(shape => shape is GaussianRidge or StepRelief))
        {
            return (new(shapes, datum), $"The topography is that of {origin}.");
        }

        var places = stations.Select(station => ProfileSurvey.XOf(station, strike)).ToList();
        var (line, known) = ((From: places.Min(), To: places.Max()), KnownRange(shapes, places));
        var dipole = stations.Max(station => station.Length ?? 0);
        var usual = ProfileSurvey.SpacingOf(places) is > 0 and var spacing ? spacing : Math.Max(known.To - known.From, 1) / 100;
        var blur = Math.Max(smoothing is null ? 0 : Bounds.Size.Of(smoothing), dipole);
        var length = Math.Max(Math.Max(blur, smoothing is null ? usual : 0), (line.To - line.From) / MostLengths);
        var ground = Ground.Smoothed(x => datum + shapes.Sum(shape => shape.HeightAt(x)), known, line, length, blur);
        return (ground, ground.Shapes.Count == 0 ? "The ground is level."
            : $"The topography is that of {origin}, on nodes {length:g4} m apart; z = 0 is at an elevation of {ground.Datum:g6} m.");
    }

    /// <summary>An earth's relief is about its own z = 0, so the elevation of that comes from the stations, if they have any.</summary>
    private static double DatumOf(Ground ground, IReadOnlyList<Station> stations, double strike) =>
        stations.All(station => station.Z is null or 0) ? 0 : 0 + Math.Round(stations.Where(station => station.Z is not null)
            .Select(station => -station.Z!.Value - ground.HeightAt(ProfileSurvey.XOf(station, strike))).Median());

    /// <summary>Endless hills are kept for ten lengths of the line on either side.</summary>
    private static (double From, double To) KnownRange(ReliefProfile[] shapes, List<double> places)
    {
        var (from, to) = (shapes.Min(shape => shape.Extent.From), shapes.Max(shape => shape.Extent.To));
        var far = 10 * (places.Max() - places.Min()) + shapes.OfType<CosineRelief>().Sum(hills => hills.Wavelength);
        return double.IsFinite(from) ? (from, to) : (places.Min() - far, places.Max() + far);
    }

    private static ReliefProfile[] Elevations(IEnumerable<Station> stations, double strike)
    {
        var points = stations.Where(station => station.Z is not null)
            .GroupBy(station => Math.Round(ProfileSurvey.XOf(station, strike), 2))
            .Select(alike => (X: alike.Key, Height: -alike.Average(station => station.Z!.Value)))
            .OrderBy(point => point.X).ToList();
        if (points is [var first, var second, ..] && points is [.., var before, var last])
        {
            // The slopes go on for one more step, so that the end stations do not stand on the corners with the level ground.
            points.Insert(0, (2 * first.X - second.X, 2 * first.Height - second.Height));
            points.Add((2 * last.X - before.X, 2 * last.Height - before.Height));
        }

        return points.Count == 0 ? [] : [new PolylineRelief(0, points.Select(point => point.X), points.Select(point => point.Height))];
    }
}
