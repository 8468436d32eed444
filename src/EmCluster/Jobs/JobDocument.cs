using System.Text;
using System.Text.Json;

namespace EmCluster.Jobs;

/// <summary>The syntax of a job file: JSON with comments and trailing commas.</summary>
internal static class JobDocument
{
    public const int MostBytes = 128 << 20;
    public const int MostDepth = 16;
    public const string WhereDataGo = "Give a job's JSON file; sounding files go to `emcluster invert`";

    private static readonly JsonReaderOptions Syntax = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = MostDepth,
    };

    public static JsonDocument Parse(string name, ReadOnlyMemory<byte> utf8)
    {
        if (!utf8.Span.ContainsAnyExcept(" \t\r\n"u8))
        {
            throw new InputException(name, "the file is empty", "Write a job, starting with { \"kind\": \"simulate\"");
        }

        if (utf8.Span.TrimStart(" \t\r\n"u8) is not [(byte)'{' or (byte)'[' or (byte)'/', ..])
        {
            throw new InputException(name, "this is no job, since a job starts with {", WhereDataGo);
        }

        try
        {
            return JsonDocument.Parse(
                utf8, new() { AllowTrailingCommas = true, CommentHandling = Syntax.CommentHandling, MaxDepth = MostDepth });
        }
        catch (JsonException error)
        {
            throw Explain(name, utf8.Span, error);
        }
    }

    /// <summary>Reads again up to the fault, to learn its JSON path and what stands there.</summary>
    private static InputException Explain(string name, ReadOnlySpan<byte> utf8, JsonException error)
    {
        var reader = new Utf8JsonReader(utf8, Syntax);
        var steps = new List<(string? Key, int Index)>();
        var (consumed, last) = (0, JsonTokenType.None);
        try
        {
            while (reader.Read())
            {
                (consumed, last) = ((int)reader.BytesConsumed, reader.TokenType);
                Follow(ref reader, steps);
            }
        }
        catch (JsonException)
        {
            // The same fault again; the steps now lead to it.
        }

        var path = string.Concat(steps.Select(step => step.Key is null ? $"[{step.Index}]" : step.Key == "" ? "" : "." + step.Key))
            .TrimStart('.');
        var rest = Encoding.UTF8.GetString(utf8.Slice(consumed, Math.Min(80, utf8.Length - consumed)))
            .TrimStart(',', ' ', '\t', '\r', '\n');
        var found = new string([.. rest.TakeWhile(letter => !char.IsControl(letter) && letter is not (',' or ' ')).Take(24)]);
        var (cause, mend) = found switch
        {
            _ when steps.Count >= MostDepth => ($"brackets are nested more than {MostDepth} deep", "No job needs that; check the brackets"),
            "" => ("the text ends before the job does", "Close every {, [ and quotation mark"),
            _ when found.TrimStart('-', '+').ToUpperInvariant() is ['N', 'A', 'N', ..] or ['I', 'N', 'F', ..] =>
                ($"{found.TrimEnd('}', ']')} is not a finite number", "Write a number such as 100 or 2.5e3"),
            ['\'' or '“' or '”' or '„' or '‘', ..] =>
                ($"{found} has the wrong quotation marks", "Use straight double quotes, as in \"text\""),
            ['"', ..] when rest.AsSpan(1, Math.Max(0, rest.IndexOf('"', 1))).Contains('\\') =>
                ($"{found} has a backslash, which in JSON starts an escape", "Write paths with /, on every system"),
            [>= '0' and <= '9', ..] when last == JsonTokenType.Number =>
                ($"{found} follows a number", "Write decimals with a point, and put a comma between entries"),
            _ => ($"{found} is not valid JSON here",
                "Look for a missing comma, colon, quotation mark or bracket; numbers are written as 0.5"),
        };
        return new InputException($"{name}, line {error.LineNumber + 1}{(path == "" ? "" : ", at " + path)}", cause, mend, error);
    }

    private static void Follow(ref Utf8JsonReader reader, List<(string? Key, int Index)> steps)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject or JsonTokenType.StartArray:
                steps.Add((reader.TokenType == JsonTokenType.StartObject ? "" : null, 0));
                return;
            case JsonTokenType.PropertyName:
                steps[^1] = (Encoding.UTF8.GetString(reader.ValueSpan[..Math.Min(reader.ValueSpan.Length, JobNode.LongestShown)]), 0);
                return;
            case JsonTokenType.EndObject or JsonTokenType.EndArray:
                steps.RemoveAt(steps.Count - 1);
                break;
        }

        if (steps.Count > 0)
        {
            steps[^1] = (steps[^1].Key, steps[^1].Index + 1);
        }
    }
}
