using System.Globalization;
using System.Text.RegularExpressions;

namespace EmCluster.Formats;

/// <summary>Reads dates that cannot be mistaken, and times of day, as seconds from 1970 in UTC, whatever the machine's zone.</summary>
internal static partial class Timestamp
{
    public const string Mend = "Write it as 2024-05-10 17:05:00, in UTC or with its offset";

    /// <summary>A date, perhaps with a time and an offset; null if it is none.</summary>
    public static double? Read(ReadOnlySpan<char> text) =>
        (text is [_, _, _, _, '-' or '/' or '.', _, _, _, ..] && !text[..4].ContainsAnyExceptInRange('0', '9'))
        || NamedMonth().IsMatch(text) ? Parse(text)
        : Dotted().IsMatch(text) ? Parse(Dotted().Replace(text.ToString(), "$3-$2-$1")) : null;

    /// <summary>hh:mm or hh:mm:ss.sss, where the hour may be 24 and the second 60; null if it is neither.</summary>
    public static double? OfDay(ReadOnlySpan<char> text)
    {
        var colon = text.IndexOf(':');
        if (colon is not (1 or 2) || text.Length < colon + 3
            || !int.TryParse(text[..colon], NumberStyles.None, null, out var hours)
            || !int.TryParse(text.Slice(colon + 1, 2), NumberStyles.None, null, out var minutes))
        {
            return null;
        }

        var seconds = text[(colon + 3)..] switch { [] => 0, [':', .. var rest] => Numeral.Machine(rest), _ => null };
        return hours <= 24 && minutes < 60 && seconds is >= 0 and < 61 ? 3600 * hours + 60 * minutes + seconds : null;
    }

    public static string Text(double time) =>
        DateTime.UnixEpoch.AddSeconds(Math.Round(time)).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    private static double? Parse(ReadOnlySpan<char> text) =>
        DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? (time - DateTimeOffset.UnixEpoch).TotalSeconds
            : null;

    [GeneratedRegex(@"^[0-9]{1,2}[ -][A-Za-z]{3,9}[ -][0-9]{4}\b")]
    private static partial Regex NamedMonth();

    // With points the day is always first; with slashes it may not be.
    [GeneratedRegex(@"^([0-9]{1,2})\.([0-9]{1,2})\.([0-9]{4})\b")]
    private static partial Regex Dotted();
}
