using System.Text;

namespace EmCluster.Formats;

/// <summary>A named input, wherever its bytes are kept.</summary>
/// <param name="Name">The path as a job would write it, with forward slashes.</param>
/// <param name="Length">Size, in bytes.</param>
/// <param name="Open">Opens a new stream over the bytes.</param>
internal sealed record InputFile(string Name, long Length, Func<Stream> Open)
{
    /// <summary>Takes a sentence on what had to be assumed of the file.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>The user's word on how to read the file if it is not Unicode.</summary>
    public Encoding? CodePage { get; init; }

    public static InputFile FromBytes(string name, byte[] bytes) => new(name, bytes.Length, () => new MemoryStream(bytes, writable: false));

    /// <summary>A pipe or a device, which might never end, has no length and so is empty.</summary>
    public static InputFile FromDisk(string name, string path)
    {
        FileStream Open() => OpenOnDisk(name, path);
        var entry = new FileInfo(path);
        if (entry.LinkTarget is null)
        {
            return entry.Length == 0 ? FromBytes(name, []) : new(name, entry.Length, Open);
        }

        try
        {
            // A link's own length is that of the path in it.
            using var target = Open();
            return target is { CanSeek: true, Length: > 0 } ? new(name, target.Length, Open) : FromBytes(name, []);
        }
        catch (InputException)
        {
            // A broken link is a fault of whoever reads it, and so costs no other file of its folder.
            return new(name, 0, Open);
        }
    }

    public void WarnOfCodePage() => Warn($"{Name} is not UTF-8, so it was read as Windows-1252. If names come out wrong, save it as UTF-8, "
        + "or name its encoding: \"encoding\": \"windows-1251\" in a job, --encoding windows-1251 for invert and convert.");

    /// <summary>The whole file, which is refused unread if it is larger than <paramref name="mostBytes"/>.</summary>
    public byte[] ReadAll(long mostBytes) => Length <= mostBytes ? ReadTop(Length) : throw new InputException(
        Name, $"it has {((Length - 1) >> 20) + 1} MB, and the limit is {mostBytes >> 20} MB", "Split it into smaller files");

    public byte[] ReadTop(long mostBytes)
    {
        using var stream = Open();
        var bytes = new byte[Math.Min(Length, mostBytes)];
        return stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length ? bytes
            : throw new InputException(Name, "it grew shorter while it was being read", "Try again when it is whole");
    }

    private static FileStream OpenOnDisk(string name, string path)
    {
        try
        {
            // Spreadsheets keep the files that they show open for writing.
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(name, $"it cannot be read ({error.Message.TrimEnd('.')})", "Check the file's permissions", error);
        }
    }
}
