using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using EmCluster.Formats;

namespace EmCluster.Jobs;

/// <summary>A value in a job document that knows its JSON path, so that every fault can name it. Keys ignore case.</summary>
internal sealed class JobNode
{
    public const int LongestShown = 40;
    private const int LongestText = 1000;

    private readonly JsonElement element;
    private readonly JobNode? parent;
    private readonly string? key;
    private readonly int index;

    private JobNode(JsonElement element, InputFolder folder, JobNode? parent, string? key, int index) =>
        (this.element, Folder, this.parent, this.key, this.index) = (element, folder, parent, key, index);

    /// <summary>Where the job's paths lead.</summary>
    public InputFolder Folder { get; }

    public string Path => parent is null ? "the job" : key is null ? $"{parent.Path}[{index}]" : parent.PathOf(key);

    public JsonValueKind ValueKind => element.ValueKind;

    // Searched in place, since a job may list millions of small objects.
    private JsonElement.ObjectEnumerator Members =>
        ValueKind == JsonValueKind.Object ? element.EnumerateObject() : throw Expected("an object", "{ \"key\": value }");

    private string Shown => ValueKind switch
    {
        JsonValueKind.Object => "an object",
        JsonValueKind.Array => "a list",
        _ => Shortened(JsonMarshal.GetRawUtf8Value(element)),
    };

    public static JobNode Root(JsonElement element, InputFolder folder) => new(element, folder, null, null, 0);

    public InputException Fault(string cause, string mend) => new(Path, cause, mend);

    /// <summary>Refuses a repeated key, and any but these, suggesting the nearest.</summary>
    public JobNode AllowKeys(params ReadOnlySpan<string> known)
    {
        Span<bool> given = stackalloc bool[known.Length];
        foreach (var member in Members)
        {
            var at = IndexOf(member, known);
            if (at < 0 || given[at])
            {
                var name = Shortened(JsonMarshal.GetRawUtf8PropertyName(member));
                throw at < 0
                    ? new InputException(PathOf(name), "this key is unknown", Spelling.SuggestKey(name, known))
                    : new InputException(PathOf(name), "this key is given twice", "Keep one of the two");
            }

            given[at] = true;
        }

        return this;
    }

    /// <summary>The member, or null if it is absent or JSON's null.</summary>
    public JobNode? Optional(string name)
    {
        foreach (var member in Members)
        {
            if (IndexOf(member, name) == 0)
            {
                return member.Value.ValueKind == JsonValueKind.Null ? null : new(member.Value, Folder, this, name, 0);
            }
        }

        return null;
    }

    /// <summary>The member; if it is missing, the fault shows <paramref name="example"/> as its value.</summary>
    public JobNode Required(string name, string example) =>
        Optional(name) ?? throw new InputException(PathOf(name), "it is missing", $"Add it, as in \"{name}\": {example}");

    /// <summary>The entries of a list that has from <paramref name="least"/> to <paramref name="most"/> of them.</summary>
    public IReadOnlyList<JobNode> Items(int least, int most)
    {
        var count = ValueKind == JsonValueKind.Array ? element.GetArrayLength() : throw Expected("a list", "[ … ]");
        if (count < least || count > most)
        {
            throw Fault(
                $"the list has {count} entries", least == most ? $"Give {least}" : count < least
                    ? $"Give at least {least}"
                    : $"The limit is {most}");
        }

        var items = new List<JobNode>(count);
        foreach (var item in element.EnumerateArray())
        {
            items.Add(new(item, Folder, this, null, items.Count));
        }

        return items;
    }

    /// <summary>The entries of a list; a single value stands for a list of one.</summary>
    public IReadOnlyList<JobNode> OneOrMore(int most) => ValueKind == JsonValueKind.Array ? Items(1, most) : [this];

    public double Number() => ValueKind != JsonValueKind.Number ? throw Expected("a number", "100 or 2.5e3, without quotes")
        : element.TryGetDouble(out var value) && double.IsFinite(value) ? value
        : throw Fault($"{Shown} is not a finite number", "Write a smaller one");

    /// <summary>A number within bounds, which the fault states with their unit.</summary>
    public double Number(double least, double most, string unit = "") => Number() is var value && value >= least && value <= most ? value
        : throw Fault(
            least > 0 && value <= 0 ? $"{Shown} is not positive" : $"{Shown} is out of range",
            $"Give a value from {least:g6} to {most:g6} {unit}".TrimEnd());

    public int Integer(int least, int most) =>
        Number() is var value && double.IsInteger(value) && value >= least && value <= most ? (int)value
        : throw Fault(
            $"{Shown} is out of range", most == int.MaxValue
                ? $"Give a whole number of at least {least}"
                : $"Give a whole number from {least} to {most}");

    public bool Boolean() => ValueKind is JsonValueKind.True or JsonValueKind.False
        ? element.GetBoolean()
        : throw Expected("true or false", "true, without quotes");

    /// <summary>Text that is not blank. A number is taken as it is written, since stations are often named by one.</summary>
    public string Text()
    {
        var text = ValueKind switch
        {
            JsonValueKind.String => Unescape(element, static value => value.GetString()!),
            JsonValueKind.Number => element.GetRawText(),
            _ => throw Expected("text", "\"text\""),
        };
        return string.IsNullOrWhiteSpace(text) ? throw Fault("the text is blank", "Fill it in")
            : text.Length > LongestText ? throw Fault($"the text has more than {LongestText:n0} characters", "Shorten it")
            : text;
    }

    /// <summary>The value that goes with this word, whatever its case.</summary>
    public T Choice<T>(params ReadOnlySpan<(string Word, T Value)> choices)
    {
        var text = Text().Trim();

        // Stations may differ only in case.
        foreach (var comparison in (ReadOnlySpan<StringComparison>)[StringComparison.Ordinal, StringComparison.OrdinalIgnoreCase])
        {
            foreach (var (word, value) in choices)
            {
                if (word.Equals(text, comparison))
                {
                    return value;
                }
            }
        }

        throw Fault($"{Shown} is unknown", Spelling.Suggest(text, [.. choices.ToArray().Select(choice => choice.Word)]));
    }

    /// <summary>The files that this path, folder or wildcard names; there is at least one.</summary>
    public IReadOnlyList<InputFile> Files() => Folder.Find(Text()) is { Count: > 0 } files ? files : throw NoFile();

    /// <summary>A path for the readers of data, which know neither its key nor where it starts from.</summary>
    public DataPath DataPath() => new(Text(), NoFile);

    /// <summary>The fault of a path that leads nowhere.</summary>
    public InputException NoFile() => Text().Any(char.IsControl)
        ? new(Path, $"in {Shown} a backslash starts an escape", "Write paths with /, on every system")
        : new(Path, $"no file matches {Shown}", "Give a path relative to the job file; over HTTP, upload the file with the job");

    public InputFile File() => Files() is [var file] ? file : throw Fault($"{Shown} names several files", "Name one");

    private static string Shortened(ReadOnlySpan<byte> utf8) =>
        Encoding.UTF8.GetString(utf8[..Math.Min(utf8.Length, 4 * LongestShown)]) is var text && text.Length > LongestShown
            ? text[..LongestShown] + "…"
            : text;

    private string PathOf(string name) => parent is null ? name : $"{Path}.{name}";

    private int IndexOf(JsonProperty member, params ReadOnlySpan<string> keys)
    {
        var name = JsonMarshal.GetRawUtf8PropertyName(member);
        name = name.Contains((byte)'\\') ? Encoding.UTF8.GetBytes(Unescape(member, static escaped => escaped.Name)) : name;
        for (var i = 0; i < keys.Length; i++)
        {
            if (keys[i].Length == name.Length && Ascii.EqualsIgnoreCase(name, keys[i]))
            {
                return i;
            }
        }

        return -1;
    }

    private string Unescape<T>(T token, Func<T, string> read)
    {
        try
        {
            return read(token);
        }
        catch (InvalidOperationException)
        {
            throw Fault("it holds a \\u escape that is half of a character", "Type the character itself");
        }
    }

    private InputException Expected(string wanted, string example) =>
        Fault($"{wanted} belongs here, not {Shown}", $"Write it as {example}");
}
