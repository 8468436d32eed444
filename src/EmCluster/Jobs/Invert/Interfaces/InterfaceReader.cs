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
    private const int MostStations = 1000, MostFrequencies = 200, MostShifts = 600, MostBoreholes = 1000;

    /// <summary>The job; <paramref name="layers"/> are the options that it shares with station inversions.</summary>
    public static InterfaceJob Read(JobNode root, InversionOptions layers)
    {
        var own = root.Optional("interface")?.AllowKeys("norm", "spacing", "start", "boreholes", "topography", "smoothing");
        if (layers.FewLayerCount is < 2 or > InterfaceOptions.MostLayers)
        {
            throw (root.Optional("layerCount") ?? root.Optional("earth")!).Fault(
                $"interfaces are sought among 2 to {InterfaceOptions.MostLayers} layers, not {layers.FewLayerCount}", "Change the count");
        }

        var selection = new DataSelection(root);
        var stored = PreparedData.Load(root, selection);
        var data = PreparedData.Of(root, selection, stored);
        var given = root.Optional("earth")?.Optional("strike") is null ? null : layers.Start?.Strike;
        var strike = given ?? StrikeOf([.. data.Soundings.Where(IsPlaced).Select(sounding => sounding.Station)]);

        // The heights need the strike, which needs the stations.
        var topography = GroundReader.Given(own?.Optional("topography"), layers.Start);
        if (topography.Length > 0 && stored.Fields.Any(row => row.Height is null))
        {
            var fields = stored.Fields.Select(row => ReceiverHeights.Over(row, topography, strike));
            data = PreparedData.Of(root, selection, stored with { Fields = [.. fields] });
        }

        data = data with { Soundings = [.. data.Soundings.Select(sounding => Checked(sounding, strike))] };
        RequireWithinLimits(root, data, layers);
        var start = layers.Start is { } earth ? earth with { Strike = strike } : null;
        if (start is not null)
        {
            InterfaceCheck.RequireApart(start);
        }

        List<Station> stations = [.. data.Soundings.Where(IsPlaced).Select(sounding => sounding.Station)];
        var (ground, source) = GroundReader.Read(own, start, stations, strike);
        var options = new InterfaceOptions(layers with { ErrorFloor = data.Floor, Start = start?.Flattened() })
        {
            IsBlocky = own?.Optional("norm")?.Choice(("smooth", false), ("blocky", true)) ?? false,
            Spacing = own is null ? null : Bounds.Size.Optional(own, "spacing"),
            Boreholes = [.. own?.Optional("boreholes")?.Items(0, MostBoreholes).Select(hole => ReadBorehole(hole, layers, strike)) ?? []],
            Start = start,
            StartsFromStations = ReadStart(own?.Optional("start"), start),
        };
        var doubts = Doubts(given, strike, stations).Concat(topography.Length > 0 ? [] : DoubtfulHeights(data, ground));
        data = data with { Notes = [.. data.Notes, source], Warnings = [.. data.Warnings, .. doubts] };
        return new(data, new(data.Soundings, strike, ground), options);
    }

    private static IEnumerable<string> Doubts(double? given, double strike, List<Station> stations)
    {
        double Span(double azimuth) =>
            stations.Max(station => ProfileSurvey.XOf(station, azimuth)) - stations.Min(station => ProfileSurvey.XOf(station, azimuth));
        if (given is null)
        {
            var reason = Span(strike) > 0 ? "at right angles to the line of stations" : "since one place makes no line";
            yield return $"The job gives no earth.strike, so it is taken as {strike:g6}°, {reason}.";
        }

        if (Span(strike + 90) > Span(strike))
        {
            yield return $"The stations spread farther along the strike of {strike:g6}° than across it, but the model is uniform that way.";
        }
    }

    /// <summary>Where only other stations give the ground, a receiver on a hill with no height seems to be above it.</summary>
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

    private static bool IsPlaced(Sounding sounding) => sounding is { Fault: null, Station: { X: not null, Y: not null } };

    /// <summary>At right angles to the line with most stations, and such that x grows northwards, or else eastwards.</summary>
    private static double StrikeOf(List<Station> stations)
    {
        var azimuth = Profile.Of(stations).Where(line => line.Azimuth is not null).MaxBy(line => line.Stops.Count)?.Azimuth
            ?? Profile.Of([.. stations.Select(station => station with { Line = null })]).FirstOrDefault()?.Azimuth ?? 0;
        return Math.Round((azimuth + 90) % 180, 6) is > 0 and var strike ? strike : 180;
    }

    private static Sounding Checked(Sounding sounding, double strike)
    {
        var fault = sounding.Fault ?? sounding switch
        {
            _ when !IsPlaced(sounding) => "it has no position, so its place on the profile is unknown",
            _ when strike != 90 && sounding.Observations.Any(datum => datum.Reading?.Source is LineSource) =>
                "its line source runs along y, so earth.strike must be 90",
            _ when sounding.Observations.Any(datum => datum is { Field: < FieldComponent.MagneticX, Reading.Receiver.Location.Z: < 0 }) =>
                "it has E in the air, which is not computed over relief",
            _ => null,
        };
        return fault is null ? sounding : sounding with { Observations = [], Fault = fault };
    }

    private static void RequireWithinLimits(JobNode root, PreparedData data, InversionOptions layers)
    {
        var (list, usable) = (root.Optional("data")!, data.Soundings.Where(IsPlaced).ToList());
        if (usable.Count == 0)
        {
            throw list.Fault(
                $"no station can be inverted: at {data.Soundings[0].Station.Label}, {data.Soundings[0].Fault}",
                "Give the stations' x and y, or a .stn file beside a Zonge file, and check earth.strike");
        }

        if (usable.Count > MostStations)
        {
            throw list.Fault($"a profile has at most {MostStations} stations, not {usable.Count}", "Invert it in parts");
        }

        var count = usable.SelectMany(sounding => sounding.Observations).DistinctBy(datum => datum.Frequency).Count();
        if (count > MostFrequencies)
        {
            throw list.Fault(
                $"the data have {count} different frequencies, and each needs its own solutions",
                $"Bring them down to {MostFrequencies} with frequencyRange, or resample the stations to the same ones");
        }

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
