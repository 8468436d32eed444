using System.Text;
using System.Text.RegularExpressions;

namespace EmCluster.Formats;

/// <summary>A block of a SEG EDI file: a keyword after &gt;, then options, then perhaps // and counted numbers.</summary>
internal sealed partial class EdiBlock(string fileName, int line, string name)
{
    private const int MostBlocks = 20_000;
    private const int MostNumbers = 20_000;
    private const int LongestLineOfOptions = 2000;

    private readonly StringBuilder lines = new();
    private Dictionary<string, string>? options;

    /// <summary>The keyword, in upper case.</summary>
    public string Name => name;

    public string Text => field ??= lines.ToString();

    public static List<EdiBlock> Split(string fileName, string text)
    {
        List<EdiBlock> blocks = [];
        var number = 0;
        foreach (var whole in text.AsSpan().EnumerateLines())
        {
            number++;
            var row = whole.Trim().Trim("\uFEFF\u001A");
            if (row is ['>', .. var rest] && rest.TrimStart() is [not '!', ..] opening)
            {
                var end = opening.IndexOfAny(" \t/") is var blank and >= 0 ? blank : opening.Length;
                blocks.Add(new(fileName, number, opening[..end].ToString().ToUpperInvariant()));
                row = blocks.Count <= MostBlocks
                    ? opening[end..]
                    : throw new InputException(fileName, $"it has more than {MostBlocks} blocks", "Give each station a file of its own");
            }

            blocks.LastOrDefault()?.Append(row);
        }

        return blocks;
    }

    /// <summary>An option's value without its quotes; null if it is absent or empty.</summary>
    public string? Option(string key)
    {
        options ??= Text.Split('\n').Where(row => row.Length <= LongestLineOfOptions && row.Contains('=', StringComparison.Ordinal))
            .SelectMany(row => Assignment().Matches(row))
            .Select(match => (Key: match.Groups["key"].Value.ToUpperInvariant(), Value: match.Groups["value"].Value.Trim()))
            .Where(option => option.Value != "").DistinctBy(option => option.Key).ToDictionary();
        return options.GetValueOrDefault(key);
    }

    public double? Number(string key) => Option(key) is { } text ? Parse(text) : null;

    /// <summary>As <see cref="Number"/>, for a value that the data can do without: null too if it is no number.</summary>
    public double? SideNumber(string key) =>
        Numeral.Machine(Option(key)) is { } number && Math.Abs(number) < StationDraft.Huge ? number : null;

    /// <summary>The block's numbers, null where they are missing.</summary>
    public double?[] Numbers(double empty)
    {
        var counted = Count().Match(Text);
        var start = counted.Success ? counted.Index + counted.Length : Text.IndexOf('\n', Math.Max(0, Text.LastIndexOf('=')));
        List<double?> numbers = [];
        foreach (var range in Text.AsSpan(start).SplitAny(" \t\n\u00A0"))
        {
            if (Text.AsSpan(start)[range].TrimEnd(',') is { IsEmpty: false } word)
            {
                var number = Parse(word, start + range.Start.Value);
                numbers.Add(Math.Abs(number - empty ?? 0) <= 1e-6 * Math.Abs(empty) ? null : number);
            }

            if (numbers.Count > MostNumbers)
            {
                throw Fault($"it has more than {MostNumbers} numbers", "Export fewer frequencies");
            }
        }

        return !counted.Success || Numeral.Plain(counted.Groups[1].Value) == numbers.Count ? [.. numbers] : throw Fault(
            $"it promises {TableReader.Quote(counted.Groups[1].Value)} numbers and has {numbers.Count}",
            "Export the file again; it may have been cut short");
    }

    public InputException Fault(string cause, string mend, int offset = 0) =>
        new($"{fileName}, line {line + Text.AsSpan(0, offset).Count('\n')}, block {TableReader.Quote(name)}", cause, mend);

    /// <summary>Adds a line, less its comment. The standard's start with &gt;!, but programs also write a bare ! or #.</summary>
    private void Append(ReadOnlySpan<char> row)
    {
        var isFreeText = name is "INFO" or "HEAD" || row.Contains('"');
        var kept = row is ['>', ..] || (row is ['!' or '#', ..] && name != "INFO") ? []
            : !isFreeText && row.IndexOf('!') is >= 0 and var mark ? row[..mark]
            : row;
        lines.Append(isFreeText || kept.Contains('=') ? kept : WordReader.Parted(kept.ToString())).Append('\n');
    }

    private double? Parse(ReadOnlySpan<char> word, int offset = 0) => Numeral.Machine(word) is { } number
        ? Math.Abs(number) < StationDraft.Huge ? number : null
        : Numeral.IsMissing(word) || word.Contains("inf", StringComparison.OrdinalIgnoreCase) ? null
        : throw Fault($"{TableReader.Quote(word)} is not a number", "Correct it", offset);

    // A value without quotes runs to the next option, the count or the end of its line.
    [GeneratedRegex("""(?<![\w.])(?<key>[A-Za-z][\w.]*)\s*=\s*("(?<value>[^"]*)"|(?<value>.*?)(?=(?<!\S)[A-Za-z][\w.]*\s*=|//|$))""")]
    private static partial Regex Assignment();

    [GeneratedRegex(@"//[ \t]*([0-9]+)")]
    private static partial Regex Count();
}
