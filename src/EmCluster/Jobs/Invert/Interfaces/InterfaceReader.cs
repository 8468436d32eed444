using EmCluster.Earth;
using EmCluster.Inversion;
using EmCluster.Inversion.Interfaces;
using EmCluster.Jobs.Readers;
using EmCluster.Numerics;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert.Interfaces;

/// <summary>Reads what an <c>invert</c> job says of interfaces, and lays its data out along the profile.</summary>
internal static class InterfaceReader
{
    private const int MostStations = 1000, MostShifts = 600, MostBoreholes = 1000;

    /// <summary>The job; <paramref name="layers"/> are the options that it shares with station inversions.</summary>
    public static InterfaceJob Read(JobNode root, InversionOptions layers)
    {
        var own = root.Optional("interface")?.AllowKeys("norm", "spacing", "start", "boreholes", "topography", "smoothing");
        if (layers.FewLayerCount is < 2 or > InterfaceOptions.MostLayers)
        {
            throw (root.Optional("layerCount") ?? root.Optional("earth")!).Fault(
                $"interfaces are sought among 2 to {InterfaceOptions.MostLayers} layers, not {layers.FewLayerCount}", "Change the count");
        }

        var data = PreparedData.Read(root);
        var given = root.Optional("earth")?.Optional("strike") is null ? null : layers.Start?.Strike;
        var strike = given
            ?? ProfileChecks.StrikeOf([.. data.Soundings.Where(ProfileChecks.IsPlaced).Select(sounding => sounding.Station)]);
        data = data with { Soundings = [.. data.Soundings.Select(sounding => ProfileChecks.Checked(sounding, strike))] };
        RequireWithinLimits(root, data, layers);
        var start = layers.Start is { } earth ? earth with { Strike = strike } : null;
        if (start is not null)
        {
            InterfaceCheck.RequireApart(start);
        }

        List<Station> stations = [.. data.Soundings.Where(ProfileChecks.IsPlaced).Select(sounding => sounding.Station)];
        var (ground, source) = GroundReader.Read(own, start, stations, strike);
        var options = new InterfaceOptions(layers with { ErrorFloor = data.Floor, Start = start?.Flattened() })
        {
            IsBlocky = own?.Optional("norm")?.Choice(("smooth", false), ("blocky", true)) ?? false,
            Spacing = own is null ? null : Bounds.Size.Optional(own, "spacing"),
            Boreholes = [.. own?.Optional("boreholes")?.Items(0, MostBoreholes).Select(hole => ReadBorehole(hole, layers, strike)) ?? []],
            Start = start,
            StartsFromStations = ReadStart(own?.Optional("start"), start),
        };
        var doubts = Doubts(given, strike, stations).Concat(DoubtfulHeights(data, ground));
        data = data with { Notes = [.. data.Notes, source], Warnings = [.. data.Warnings, .. doubts] };
        return new(data, new(data.Soundings, strike, ground), options);
    }

    private static IEnumerable<string> Doubts(double? given, double strike, List<Station> stations)
    {
        var reason = ProfileChecks.Span(stations, strike) > 0 ? "at right angles to the line of stations" : "since one place makes no line";
        return given is null
            ? ProfileChecks.Alongside(stations, strike).Prepend($"The job gives no earth.strike, so it is taken as {strike:g6}°, {reason}.")
            : ProfileChecks.Alongside(stations, strike);
    }

    /// <summary>A field table with no heights puts its stations at z = 0, so a receiver on a hill seems to be above it.</summary>
    private static IEnumerable<string> DoubtfulHeights(PreparedData data, Ground ground)
    {
        var raised = data.Soundings
            .Where(sounding => sounding.Station.Z == 0 && sounding.Observations.Any(datum => datum.Reading?.Receiver.Location.Z < 0))
            .Select(sounding => sounding.Station).ToList();
        if (raised.Count > 0 && ground.Shapes.Count > 0)
        {
            yield return $"At {Station.List(raised)} minus z was taken as the height above the local ground, which is not level. "
                + "If z includes the hills, give the table a height column.";
        }
    }

    private static void RequireWithinLimits(JobNode root, PreparedData data, InversionOptions layers)
    {
        var usable = ProfileChecks.RequireWithinLimits(root, data.Soundings, MostStations);
        if (layers.StaticShift && usable.Sum(sounding => StationData.ShiftedCurves(sounding.Observations).Count) > MostShifts)
        {
            throw root.Optional("staticShift")!.Fault($"there are more than {MostShifts} curves to shift", "Invert the line in parts");
        }
    }

    private static bool ReadStart(JobNode? node, EarthModel? start) => node?.Choice(("best", true), ("earth", false)) != false
        || (start is null ? throw node!.Fault("the job has no earth to start from", "Add \"earth\", or leave this out") : false);

    private static Borehole ReadBorehole(JobNode node, InversionOptions layers, double strike)
    {
        node.AllowKeys("x", "y", "interface", "depth", "error");
        var (x, depth) = (Bounds.Coordinate.Required(node, "x"), Bounds.Size.Required(node, "depth"));
        return new(
            node.Optional("interface")?.Integer(1, layers.FewLayerCount!.Value - 1) ?? 1,
            Bounds.Coordinate.Optional(node, "y") is { } y ? new Point(x, y, 0).Dot(Point.Direction(strike - 90)) : x,
            depth,
            Math.Max(Bounds.Size.Optional(node, "error") ?? 0.01 * depth, 1e-4 * depth));
    }
}
