using System.Text.RegularExpressions;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>A place on the globe, in degrees north and east.</summary>
internal readonly record struct GlobePoint(double Latitude, double Longitude)
{
    /// <summary>The semi-major axis, in m, and the squared eccentricity of WGS 84.</summary>
    private const double Radius = 6_378_137, Eccentricity2 = 0.00669437999014;

    /// <summary>The point so many metres north and east, by the radii of curvature half way there.</summary>
    public GlobePoint Moved(double north, double east)
    {
        var halfWay = Latitude + north / 2 / MetresPerDegree(Latitude).North;
        var scale = MetresPerDegree(halfWay);
        return new(Math.Clamp(Latitude + north / scale.North, -90, 90), SoundingValue.Wrap(Longitude + east / Math.Max(scale.East, 1)));
    }

    /// <summary>In m; good to a few per cent over a thousand kilometres.</summary>
    public double DistanceTo(GlobePoint other)
    {
        var scale = MetresPerDegree((Latitude + other.Latitude) / 2);
        return double.Hypot(scale.North * (other.Latitude - Latitude), scale.East * SoundingValue.Wrap(other.Longitude - Longitude));
    }

    private static (double North, double East) MetresPerDegree(double latitude)
    {
        var (sin, cos) = double.SinCosPi(latitude / 180);
        var squash = 1 - Eccentricity2 * sin * sin;
        var across = double.DegreesToRadians(Radius) / Math.Sqrt(squash);
        return (across * (1 - Eccentricity2) / squash, across * cos);
    }
}

/// <summary>
/// Reads what files say of where a station is, the same way for every format. A position that cannot be used costs only itself:
/// <c>doubt</c> takes the reason, as a clause for a warning.
/// </summary>
internal static partial class Geography
{
    /// <summary>What Geometrics' Stratagem writes for both angles when it was given none: 1°01′01″.</summary>
    private const double StratagemFiller = 1 + 1 / 60.0 + 1 / 3600.0;

    /// <summary>The point of two angles, each decimal or d:m:s and perhaps with its hemisphere's letter; null if they give none.</summary>
    public static GlobePoint? Read(string? latitude, string? longitude, Action<string> doubt)
    {
        var north = Angle(latitude, "latitude", "EeWw", doubt, out var isNorthBad);
        var east = Angle(longitude, "longitude", "NnSs", doubt, out var isEastBad);
        return isNorthBad || isEastBad ? null : Of(north, east, doubt);
    }

    /// <summary>The longitude may run to 360°. Two zeros mean that the place was not surveyed.</summary>
    public static GlobePoint? Of(double? latitude, double? longitude, Action<string> doubt)
    {
        if ((latitude ?? 0, longitude ?? 0) is (0, 0))
        {
            return null;
        }

        var stated = $"the latitude {latitude} and longitude {longitude}";
        var cause = (latitude, longitude) switch
        {
            (null, _) or (_, null) => "only one of latitude and longitude is given",
            _ when Fillers.IsMark(latitude) || Fillers.IsMark(longitude) => $"{stated} are fillers",
            var (a, b) when Math.Abs(a.Value - StratagemFiller) + Math.Abs(b.Value - StratagemFiller) < 1e-4 => $"{stated} are fillers",
            ( < -360 or > 360, _) or (_, < -360 or > 360) => $"{stated} are out of range, and may be a grid's metres",
            ( < -90 or > 90, _) => $"{stated} are out of range, and may be the wrong way round",
            _ => null,
        };
        if (cause is not null)
        {
            doubt($"{cause}, so they give no position");
            return null;
        }

        if (latitude == 0 || longitude == 0)
        {
            doubt($"the {(latitude == 0 ? "latitude" : "longitude")} is exactly zero, which may be a filler; check the position");
        }

        return new(latitude!.Value, SoundingValue.Wrap(longitude!.Value));
    }

    /// <summary>An elevation in m, from a number in <paramref name="unit"/> or followed by its own; null if it is unknown.</summary>
    public static double? Elevation(string? text, string? unit, Action<string> doubt)
    {
        if (Numeral.IsMissing(text.AsSpan().Trim()))
        {
            return null;
        }

        var parts = NumberAndUnit().Match(text!.Trim());
        var stated = parts.Groups["unit"].Value is { Length: > 0 } own ? own : unit ?? "";
        var number = Numeral.Machine(parts.Groups["number"].Value);
        if (Math.Abs(number ?? 0) >= StationDraft.Huge)
        {
            return null;
        }

        var metres = number * Quantity.Length.Factor(stated);
        var cause = number is null ? "is no number"
            : metres is null ? $"is in {TableReader.Quote(stated)}, which is no unit of length"
            : Fillers.IsSureMark(number) || !Fillers.IsElevation(metres.Value) ? "is a filler or is off the earth"
            : null;
        if (cause is not null)
        {
            doubt($"the elevation {TableReader.Quote(text.Trim())} {cause}, so it was left unknown");
        }

        return cause is null ? metres : null;
    }

    /// <summary>Doubts a datum that is more than a metre or two from WGS 84.</summary>
    public static void CheckDatum(string? datum, Action<string> doubt)
    {
        if (!Numeral.IsMissing(datum.AsSpan().Trim()) && !LikeWgs84().IsMatch(Column.Key(datum)))
        {
            doubt($"the datum is {TableReader.Quote(datum)} but was taken as WGS 84, so the position may be some hundred metres out");
        }
    }

    private static double? Angle(string? text, string name, string wrongLetters, Action<string> doubt, out bool isBad)
    {
        text = text?.Trim();
        isBad = false;
        if (Numeral.IsMissing(text) || Math.Abs(Numeral.Plain(text) ?? 0) >= StationDraft.Huge)
        {
            return null;
        }

        var angle = Numeral.Degrees(Hemisphere().Replace(text!, word => word.Value[..1]));
        var letter = Letter().Match(text!).Value;
        isBad = angle is null || (letter != "" && wrongLetters.Contains(letter[0], StringComparison.Ordinal));
        if (isBad)
        {
            doubt($"{TableReader.Quote(text)} is not a {name} in degrees or d:m:s, so it gives no position");
        }

        return angle;
    }

    [GeneratedRegex(@"^(?<number>.*?)\s*(?<unit>\p{L}[\p{L}. ]*)?$", RegexOptions.Singleline | RegexOptions.NonBacktracking)]
    private static partial Regex NumberAndUnit();

    [GeneratedRegex("wgs(19)?84|^(epsg)?4326$|nad(19)?83|etr[sf]|itr[sf]|gda|nzgd2000|jgd20|cgcs|sirgas|rgf93|euref|sweref|^unknown$")]
    private static partial Regex LikeWgs84();

    [GeneratedRegex(@"\b(north|south|east|west)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Hemisphere();

    [GeneratedRegex(@"^\p{L}+|\p{L}+$", RegexOptions.NonBacktracking)]
    private static partial Regex Letter();
}
