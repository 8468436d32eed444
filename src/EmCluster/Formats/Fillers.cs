using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Knows the numbers that instruments and programs write where they have no value.</summary>
internal static class Fillers
{
    /// <summary>In Ω·m. The near field of a transmitter over dry rock reaches 10⁸.</summary>
    public const double MostResistivity = 1e10;

    /// <summary>Noise in the dead band gives tippers of ten; the earth, of two or three.</summary>
    public const double MostTipper = 100;

    /// <summary>In m: from the deepest trench to above the highest mountain.</summary>
    private const double LeastElevation = -11_000, MostElevation = 9000;

    /// <summary>Whether a number is one of the usual marks: 999, −9999, 999.99, a well log's −999.25, −32768 or 10³².</summary>
    public static bool IsMark(double? value)
    {
        var size = Math.Abs(value ?? 0);
        return size >= StationDraft.Huge || size is 32_767 or 32_768
            || (Math.Floor(size) is 999 or 9999 or 99_999 or 999_999 or 9_999_999 or 99_999_999 or 999_999_999
                && Math.Round(size % 1, 4) is 0 or 0.25 or 0.9 or 0.99 or 0.999 or 0.9999);
    }

    /// <summary>Whether it is a mark that a measurement would not hit by chance, as it might 999 or 9999.</summary>
    public static bool IsSureMark(double? value) => value is <= -9999 or >= 99_999 && IsMark(value);

    /// <summary>Hills of 999 m exist, so that alone of the marks is an elevation.</summary>
    public static bool IsElevation(double elevation) =>
        elevation is > LeastElevation and < MostElevation && !(elevation < 0 && IsMark(elevation));

    /// <summary>What one file holds, less the places and values that no earth can give, and with a warning of each kind.</summary>
    public static SurveyData Remove(SurveyData data, string fileName)
    {
        var isGridBlank = data.Stations.All(station => station is { X: 0 or null, Y: 0 or null });
        List<Station> unplaced = [], unlevelled = [], thinned = [];
        List<Station> stations = [];
        foreach (var read in data.Stations)
        {
            var station = read;
            if (IsMarkedPlace(station.X, station.Y))
            {
                station = station with { X = null, Y = null };
                unplaced.Add(station);
            }

            // Programs that know only the latitude write zeros for the grid.
            if (station is { X: 0, Y: 0, Latitude: not null } && (isGridBlank || data.Stations.Any(IsOnMapGrid)))
            {
                station = station with { X = null, Y = null };
            }

            if (station.Z is { } z && !IsElevation(-z))
            {
                station = station with { Z = null };
                unlevelled.Add(station);
            }

            if (station.Values.Any(IsImpossible) || station.Tippers.Any(IsImpossible))
            {
                station = station with { Values = station.Values.RemoveAll(IsImpossible) };
                station = station with { Tippers = station.Tippers.RemoveAll(IsImpossible) };
                thinned.Add(station);
            }

            stations.Add(station);
        }

        string[] Mention(List<Station> odd, string what) => odd is [] ? [] : [$"In {fileName}, at {Station.List(odd)}, {what}."];
        return data with
        {
            Stations = [.. stations],
            Warnings =
            [
                .. data.Warnings,
                .. Mention(unplaced, "x and y are fillers, and were not taken for a position"),
                .. Mention(unlevelled, "the elevation is a filler or is off the earth, so it was left unknown"),
                .. Mention(thinned, "values that no earth can give were taken for fillers, and left out"),
            ],
        };
    }

    /// <summary>Whether a northing and an easting are marks: both, or one that is too large to be anything else.</summary>
    public static bool IsMarkedPlace(double? x, double? y) =>
        (IsMark(x) && IsMark(y) && x == y) || Math.Abs(x ?? 0) >= StationDraft.Huge || Math.Abs(y ?? 0) >= StationDraft.Huge;

    private static bool IsOnMapGrid(Station station) => Math.Abs(station.X ?? 0) > 1e5 && Math.Abs(station.Y ?? 0) > 1e5;

    private static bool IsImpossible(SoundingValue value) => value.RhoA >= MostResistivity || IsSureMark(value.RhoA);

    private static bool IsImpossible(Tipper tipper) => tipper.X?.Magnitude > MostTipper || tipper.Y?.Magnitude > MostTipper;
}
