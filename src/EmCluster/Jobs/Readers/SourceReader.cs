using EmCluster.Surveys;

namespace EmCluster.Jobs.Readers;

/// <summary>Reads one entry of a job's <c>sources</c>.</summary>
internal static class SourceReader
{
    private static readonly string[] CableKeys = ["points", "current"];
    private static readonly string[] DipoleKeys = ["x", "y", "z", "azimuth", "dip", "moment"];

    /// <summary>Reads the source without its receivers. <paramref name="otherKeys"/> are those that the caller reads.</summary>
    public static Source Read(JobNode node, params ReadOnlySpan<string> otherKeys)
    {
        node.AllowKeys(["name", "type", .. CableKeys, .. DipoleKeys, .. otherKeys]);
        var (keys, read) = node.Required("type", "\"wire\"").Choice<(string[], Func<JobNode, string, Source>)>(
            ("wire", (CableKeys, Wire)),
            ("loop", (CableKeys, Loop)),
            ("electric-dipole", (DipoleKeys, Electric)),
            ("magnetic-dipole", (DipoleKeys, Magnetic)),
            ("line", (["x", "z", "current"], Line)),
            ("plane-wave", (["azimuth"], Wave)));
        node.AllowKeys(["name", "type", .. keys, .. otherKeys]);
        return read(node, Name(node.Required("name", "\"tx\"")));
    }

    /// <summary>
    /// The transmitters of measured data, by name. A simulation's can be pasted in whole; their receivers are the data's.
    /// </summary>
    public static Dictionary<string, Source> ReadNamed(JobNode list, int most, Func<Source, JobNode, Source>? check = null)
    {
        var named = new Dictionary<string, Source>(Formats.Accents.Comparer);
        foreach (var node in list.OneOrMore(most))
        {
            var source = Read(node, "receivers");
            if (!named.TryAdd(source.Name, check?.Invoke(source, node) ?? source))
            {
                throw node.Fault($"another source is named {source.Name}", "Give each its own name");
            }
        }

        return named;
    }

    /// <summary>The name of a source, a receiver or a line.</summary>
    public static string Name(JobNode node) => node.Text().Trim() is { Length: <= SurveyLimits.NameLength } name ? name
        : throw node.Fault($"the name has more than {SurveyLimits.NameLength} characters", "Shorten it");

    /// <summary>[x, y] on the ground, or [x, y, z].</summary>
    public static Location Point(JobNode node)
    {
        var parts = node.Items(2, 3);
        return new(Bounds.Coordinate.Of(parts[0]), Bounds.Coordinate.Of(parts[1]), parts.Count > 2 ? Bounds.Height.Of(parts[2]) : null);
    }

    /// <summary>The keys x, y and perhaps z of an object.</summary>
    public static Location Place(JobNode node) =>
        new(Bounds.Coordinate.Required(node, "x"), Bounds.Coordinate.Required(node, "y"), Bounds.Height.Optional(node, "z"));

    private static GroundedWire Wire(JobNode node, string name) =>
        new(name, Points(node.Required("points", "[[-500, 0], [500, 0]]"), least: 2), Strength(node, "current"));

    private static WireLoop Loop(JobNode node, string name) =>
        new(name, Points(node.Required("points", "[[0, 0], [100, 0], [100, 100], [0, 100]]"), least: 3), Strength(node, "current"));

    private static ElectricDipole Electric(JobNode node, string name) =>
        new(name, Place(node), Azimuth(node), Dip(node), Strength(node, "moment"));

    private static MagneticDipole Magnetic(JobNode node, string name) =>
        new(name, Place(node), Azimuth(node), Dip(node), Strength(node, "moment"));

    private static LineSource Line(JobNode node, string name) =>
        new(name, Bounds.Coordinate.Required(node, "x"), Bounds.Height.Optional(node, "z"), Strength(node, "current"));

    private static PlaneWave Wave(JobNode node, string name) => new(name, Azimuth(node));

    private static double Azimuth(JobNode node) => Bounds.Azimuth.Optional(node, "azimuth") ?? 0;

    private static double Dip(JobNode node) => Bounds.Dip.Optional(node, "dip") ?? 0;

    private static double Strength(JobNode node, string key) => node.Optional(key) is not { } strength ? 1
        : strength.Number(-1e15, 1e15) is var value && Math.Abs(value) >= 1e-15 ? value
        : throw strength.Fault($"a source with no {key} has no field", "Give a value other than 0, or leave it out for 1");

    private static List<Location> Points(JobNode list, int least)
    {
        var points = list.Items(least, SurveyLimits.CablePoints).Select(Point).ToList();
        return points.DistinctBy(point => point.OnFlatEarth).Count() >= least ? points
            : throw list.Fault("the points coincide", $"Give at least {least} different points");
    }
}
