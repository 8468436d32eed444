using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace EmCluster.Formats;

/// <summary>Turns a file's bytes into text, whichever way it was saved.</summary>
internal static partial class TextDecoder
{
    private const int TopBytes = 1 << 20;

    public static Encoding Western => field ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>The code page that a user names at <paramref name="place"/>; null for Unicode, which is told without help.</summary>
    public static Encoding? CodePage(string name, string place) => Named(name) ?? (
        Column.Key(name) is "utf8" or "utf16" ? null : throw new InputException(
            place,
            $"{TableReader.Quote(name)} is not a known encoding",
            "Use one such as windows-1250, windows-1251, windows-1253, shift_jis or gbk"));

    /// <summary>Follows a byte-order mark; without one, tries UTF-16 by its zero bytes, then UTF-8, then Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) => Decode(bytes, codePage: null, out _);

    /// <summary>The text, and whether a code page had to be guessed since neither the file nor the user names one.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, Encoding? codePage, out bool guessed)
    {
        var (marked, mark) = Marked(bytes);
        var encoding = marked != Encoding.UTF8 || Utf8.IsValid(bytes) ? marked : Declared(bytes) ?? codePage;
        guessed = encoding is null;
        return encoding?.GetString(bytes[mark..]) ?? Mixed(bytes[mark..]);
    }

    /// <summary>The text as UTF-8 with no mark, which is seldom a copy.</summary>
    public static ReadOnlyMemory<byte> ToUtf8(byte[] bytes, out bool guessed)
    {
        guessed = false;
        return Marked(bytes) is var (encoding, mark) && encoding == Encoding.UTF8 && Utf8.IsValid(bytes)
            ? bytes.AsMemory(mark)
            : Encoding.UTF8.GetBytes(Decode(bytes, codePage: null, out guessed));
    }

    /// <summary>What the first bytes show, UTF-8 if nothing, and the length of their mark.</summary>
    public static (Encoding Encoding, int Mark) Marked(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        [not 0, 0, _, 0, ..] => (Encoding.Unicode, 0),
        [0, not 0, 0, ..] => (Encoding.BigEndianUnicode, 0),
        _ => (Encoding.UTF8, 0),
    };

    /// <summary>The code page that an XML file or a job states for itself.</summary>
    private static Encoding? Declared(ReadOnlySpan<byte> bytes) =>
        Named(Declaration().Match(Western.GetString(bytes[..Math.Min(bytes.Length, TopBytes)])).Groups[1].Value);

    /// <summary>By its name or number. Every reader needs ASCII to stay as it is, which rules out EBCDIC and its like.</summary>
    private static Encoding? Named(string name)
    {
        var (pages, key) = (CodePagesEncodingProvider.Instance, Column.Key(name));
        var page = key is "iso88591" or "latin1" ? Western
            : pages.GetEncoding(name.Trim()) ?? (int.TryParse(Prefix().Replace(key, ""), out var number) && number > 0
                ? pages.GetEncoding(number) : null);
        return page?.GetString("az[\n"u8) == "az[\n" ? page : null;
    }

    /// <summary>UTF-8 where it is valid and Windows-1252 elsewhere, so that one stray byte does not spoil the rest.</summary>
    private static string Mixed(ReadOnlySpan<byte> bytes)
    {
        var (text, length) = (new char[bytes.Length], 0);
        while (Utf8.ToUtf16(bytes, text.AsSpan(length), out var read, out var written, replaceInvalidSequences: false) is var status)
        {
            length += written;
            if (status == OperationStatus.Done)
            {
                break;
            }

            length += Western.GetChars(bytes.Slice(read, 1), text.AsSpan(length));
            bytes = bytes[(read + 1)..];
        }

        return new(text, 0, length);
    }

    [GeneratedRegex("""(?:\A\s*<\?xml\s[^>]*encoding\s*=\s*["']|"encoding"\s*:\s*")([\w-]+)""", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();

    [GeneratedRegex("^(cp|windows|win)")]
    private static partial Regex Prefix();
}
