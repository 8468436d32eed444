using System.Text.RegularExpressions;

namespace EmCluster.Formats;

/// <summary>Reads the files of Fortran programs, whose values are known by their place: a line at a time, split into words.</summary>
/// <param name="fileName">For messages.</param>
/// <param name="text">The whole file.</param>
/// <param name="commentMarks">Each starts a comment at the start of a line or after a blank.</param>
internal sealed partial class WordReader(string fileName, string text, string commentMarks = "")
{
    public const int LongestLine = 10_000;

    private static readonly char[] Separators = [' ', '\t', '\u00A0', ';'];

    private int position;

    public string FileName => fileName;

    /// <summary>The number of the current line, from 1.</summary>
    public int Line { get; private set; }

    /// <summary>The current line, without its comment.</summary>
    public string Text { get; private set; } = "";

    public string[] Words { get; private set; } = [];

    public static string[] Split(string line)
    {
        var words = Parted(line).Split(Separators, StringSplitOptions.RemoveEmptyEntries);

        // One comma between digits is a decimal mark; Fortran also takes commas between values.
        if (words is [var only] && only.AsSpan().Count(',') > 1)
        {
            words = only.Split(',');
        }

        return [.. words.Select(word => word.Trim(',', '"')).Where(word => word != "")];
    }

    /// <summary>The text with a blank between numbers that have run together, as they do where a minus fills a Fortran field.</summary>
    public static string Parted(string text) => RunTogether().Replace(text, "$1 ");

    /// <summary>Moves to the next line that has a word.</summary>
    public bool Read()
    {
        while (position < text.Length)
        {
            var rest = text.AsSpan(position);
            var length = rest.IndexOfAny('\r', '\n') is >= 0 and var end ? end : rest.Length;
            position += length + (rest[length..].StartsWith("\r\n") ? 2 : 1);
            Line++;
            if (length > LongestLine)
            {
                throw Fault($"the line has more than {LongestLine:n0} characters", "Give each row a line of its own");
            }

            Text = WithoutComment(rest[..length].Trim().Trim("\uFEFF\u001A\0")).Trim().ToString();
            Words = Split(Text);
            if (Words.Length > 0)
            {
                return true;
            }
        }

        Text = "";
        Words = [];
        return false;
    }

    /// <summary>Moves to the next line, which must be there to hold <paramref name="what"/>.</summary>
    public void Expect(string what)
    {
        if (!Read())
        {
            throw Fault($"the file ends before {what}", "Export it again; it may have been cut short");
        }
    }

    /// <summary>Refuses a line with fewer words than <paramref name="layout"/> names.</summary>
    public void Require(int count, string layout)
    {
        if (Words.Length < count)
        {
            throw Fault($"the row has {Words.Length} values, and needs {count}", $"Give {layout}");
        }
    }

    public double Number(int index) => OptionalNumber(index) ?? throw Fault($"value {index + 1} is missing", "Fill it in");

    /// <summary>Null if the word is absent, says NaN or the like, or is so large that it marks a gap.</summary>
    public double? OptionalNumber(int index) => index < Words.Length ? Parse(Words[index]) : null;

    /// <inheritdoc cref="OptionalNumber"/>
    public double? Parse(string word) => Numeral.Machine(word) is { } number ? Math.Abs(number) < StationDraft.Huge ? number : null
        : Numeral.IsMissing(word) || word.TrimStart('+', '-').StartsWith("inf", StringComparison.OrdinalIgnoreCase) ? null
        : throw Fault($"{TableReader.Quote(word)} is not a number", "Correct it");

    /// <summary>A count or an index.</summary>
    public int Whole(string word, int least, int most, string what) =>
        Numeral.Machine(word) is { } number && double.IsInteger(number) && number >= least && number <= most
            ? (int)number
            : throw Fault($"{what} is {TableReader.Quote(word)}", $"Give a whole number from {least} to {most:n0}");

    /// <summary>A frequency in Hz, from the value that gives it or its period.</summary>
    public double Frequency(double? hertz) =>
        StationDraft.IsFrequency(hertz) ? hertz!.Value : throw Fault("the frequency or period is out of range", "Give one above zero");

    public InputException Fault(string cause, string mend) => new($"{fileName}, line {Line}", cause, mend);

    [GeneratedRegex(@"(\.[0-9]{1,20}([EeDd][-+][0-9]{2,3})?)(?=-[0-9]{0,9}\.[0-9])")]
    private static partial Regex RunTogether();

    private ReadOnlySpan<char> WithoutComment(ReadOnlySpan<char> line)
    {
        for (var at = 0; at < line.Length && commentMarks != ""; at++)
        {
            if (commentMarks.Contains(line[at], StringComparison.Ordinal) && (at == 0 || char.IsWhiteSpace(line[at - 1])))
            {
                return line[..at];
            }
        }

        return line;
    }
}
