using System.Globalization;
using System.Text.RegularExpressions;

namespace EmCluster.Formats;

/// <summary>What the numbers of a file show about its decimal mark.</summary>
[Flags]
internal enum DecimalMarks
{
    None = 0,
    Point = 1,
    Comma = 2,

    /// <summary>Thousands are set apart, as in 1,234.5 or 1.234,5.</summary>
    Grouped = 4,
}

/// <summary>Reads numbers as people, spreadsheets and Fortran write them.</summary>
internal static partial class Numeral
{
    private const int Longest = 64;

    /// <summary>A finite number with a decimal point, perhaps with a D for its exponent; otherwise null.</summary>
    public static double? Plain(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? double.IsFinite(value) ? value : null
        : text.Length <= Longest && text.ContainsAny("dD−") ? Plain(text.ToString().Replace('d', 'e').Replace('D', 'e').Replace('−', '-'))
        : null;

    /// <summary>A number that a program wrote, with its locale's decimal mark but never a mark for thousands.</summary>
    public static double? Machine(ReadOnlySpan<char> text) =>
        (Plain(text) ?? (text.Contains(',') ? Plain(text.ToString().Replace(',', '.')) : null)) is > -1e100 and < 1e100 and var value
            ? value
            : null;

    /// <summary>Whether a cell says that there is no value.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text) => text.IsEmpty || (!char.IsAsciiDigit(text[^1]) && Missing().IsMatch(text));

    /// <summary>Whether the one mark in a number, as in 1,234 or 1.234, might set thousands apart.</summary>
    public static bool IsAmbiguous(ReadOnlySpan<char> text) => text is [.., _, '.' or ',', _, _, _] && Ambiguous().IsMatch(text);

    /// <summary>
    /// A number in any notation; null if it is none, or if it is ambiguous and the file's other numbers do not settle it.
    /// </summary>
    public static double? Read(ReadOnlySpan<char> text, DecimalMarks file)
    {
        if (file == DecimalMarks.Point && Plain(text) is { } usual)
        {
            return usual;
        }

        if (!IsAmbiguous(text))
        {
            return Plain(text) ?? (text.Length <= Longest ? Local(text.ToString()).Value : null);
        }

        var (own, other) = text[^4] == '.' ? (DecimalMarks.Point, DecimalMarks.Comma) : (DecimalMarks.Comma, DecimalMarks.Point);
        return file == (other | DecimalMarks.Grouped) ? Plain([.. text[..^4], .. text[^3..]])
            : !file.HasFlag(other) && (own == DecimalMarks.Point || file.HasFlag(own)) ? Plain([.. text[..^4], '.', .. text[^3..]])
            : null;
    }

    /// <summary>What one number proves.</summary>
    public static DecimalMarks Evidence(ReadOnlySpan<char> text) =>
        text.Length > Longest || !text.ContainsAny('.', ',') || IsAmbiguous(text) ? DecimalMarks.None
        : Plain(text) is not null ? DecimalMarks.Point
        : Local(text.ToString()) is (not null, var marks) ? marks : DecimalMarks.None;

    /// <summary>An angle in decimal degrees or as d:m:s, perhaps with a hemisphere's letter. Its sign belongs to the whole.</summary>
    public static double? Degrees(string text)
    {
        if (text.Length > Longest || Sexagesimal().Match(text.Trim()) is not { Success: true } match)
        {
            return Plain(text);
        }

        var parts = match.Groups["part"].Captures.Select(part => Plain(part.Value.Replace(',', '.')) ?? double.NaN).ToList();
        var negative = match.Groups["sign"].Captures.Any(sign => sign.Value is "-" or "−" or "S" or "s" or "W" or "w");
        var angle = parts.Select((part, place) => part / Math.Pow(60, place)).Sum();
        return parts.Skip(1).All(part => part <= 60) && double.IsFinite(angle) ? negative ? -angle : angle : null;
    }

    private static (double? Value, DecimalMarks Marks) Local(string text)
    {
        if (Grouped().Match(text) is not { Success: true } match)
        {
            return (Plain(text.Replace(',', '.')), DecimalMarks.Comma);
        }

        var (group, mark) = (match.Groups["group"].Value, match.Groups["mark"].Value);
        var marks = (mark == "," || group == "." ? DecimalMarks.Comma : 0) | (mark == "." || group == "," ? DecimalMarks.Point : 0);
        var digits = text.Replace(group, "", StringComparison.Ordinal).Replace(',', '.');
        return (group == mark ? null : Plain(digits), group is "." or "," ? marks | DecimalMarks.Grouped : marks);
    }

    [GeneratedRegex(@"^([-+]?nan|#?n/?a|null|none|\*+|[-–—]+)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();

    [GeneratedRegex("^[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Ambiguous();

    [GeneratedRegex(@"^[-+−]?[1-9][0-9]{0,2}(?<group>[., '’\u00A0\u202F])[0-9]{3}(\k<group>[0-9]{3})*((?<mark>[.,])[0-9]*)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex("""^(?<sign>[-+−NSEWnsew])?\s*(?<part>[0-9]+([.,][0-9]*)?)"""
        + """([:°º'′\s]+(?<part>[0-9]+([.,][0-9]*)?)){0,2}[°º'′"″\s]*(?<sign>[NSEWnsew])?$""")]
    private static partial Regex Sexagesimal();
}
