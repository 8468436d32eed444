using System.Text;

namespace EmCluster.Formats;

/// <summary>A text file that is judged by its top, so that no memory is spent on one that is to be passed over or refused.</summary>
internal sealed class TextFile
{
    public const int MostMegabytes = 500;
    public const int MostLines = 20_000_000;

    /// <summary>In bytes. An XML file may be all one line.</summary>
    public const int LongestLine = 10 << 20;

    private const int TopBytes = 1 << 20;

    private readonly InputFile file;
    private string? whole;
    private bool isGuessed;

    public TextFile(InputFile file)
    {
        var top = file.ReadTop(TopBytes);
        if (ForeignFormats.OfBinary(file.Name, top) is { } fault)
        {
            throw fault;
        }

        this.file = file;
        Top = Accents.Unify(TextDecoder.Decode(top, file.CodePage, out isGuessed));
        whole = IsShort ? Top : null;
    }

    public string Name => file.Name;

    /// <summary>The first megabyte.</summary>
    public string Top { get; }

    /// <summary>Whether the top is all that there is.</summary>
    public bool IsShort => file.Length <= TopBytes;

    public void Warn(string warning) => file.Warn(warning);

    public string ReadAll(int mostMegabytes = MostMegabytes)
    {
        if (file.Length > LongestLine && file.Length <= (long)mostMegabytes << 20)
        {
            CheckLines();
        }

        return whole ??= Accents.Unify(TextDecoder.Decode(file.ReadAll((long)mostMegabytes << 20), file.CodePage, out isGuessed));
    }

    /// <summary>Warns if a name that was read here may not be the one that was typed.</summary>
    public void CheckName(string? name)
    {
        if (isGuessed && !Ascii.IsValid(name))
        {
            file.WarnOfCodePage();
        }
    }

    private void CheckLines()
    {
        using var stream = file.Open();
        var (buffer, feeds, returns, unbroken) = (new byte[1 << 16], 0, 0, 0);
        while (buffer.AsSpan(0, stream.Read(buffer)) is { IsEmpty: false } bytes)
        {
            (feeds, returns) = (feeds + bytes.Count((byte)'\n'), returns + bytes.Count((byte)'\r'));
            unbroken = bytes.LastIndexOfAny("\r\n"u8) is >= 0 and var end ? bytes.Length - end - 1 : unbroken + bytes.Length;
            if (unbroken > LongestLine)
            {
                var place = $"{Name}, line {Math.Max(feeds, returns) + 1}";
                throw new InputException(place, $"the line is longer than {LongestLine >> 20} MB", "Give each row a line of its own");
            }

            if (Math.Max(feeds, returns) > MostLines)
            {
                throw new InputException(Name, $"it has more than {MostLines:n0} lines", "Split it into smaller files");
            }
        }
    }
}
