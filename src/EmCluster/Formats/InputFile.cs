namespace EmCluster.Formats;

/// <summary>A named input, wherever its bytes are kept.</summary>
/// <param name="Name">The path as a job would write it, with forward slashes.</param>
/// <param name="Length">Size, in bytes.</param>
/// <param name="Open">Opens a new stream over the bytes.</param>
internal sealed record InputFile(string Name, long Length, Func<Stream> Open)
{
    public static InputFile FromBytes(string name, byte[] bytes) => new(name, bytes.Length, () => new MemoryStream(bytes, writable: false));

    public static InputFile FromDisk(string name, string path) => new(name, new FileInfo(path).Length, () =>
    {
        try
        {
            // Spreadsheets keep the files that they show open for writing.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(name, $"it cannot be read ({error.Message.TrimEnd('.')})", "Check the file's permissions", error);
        }
    });

    /// <summary>The whole file, which is refused unread if it is larger than <paramref name="mostBytes"/>.</summary>
    public byte[] ReadAll(long mostBytes)
    {
        if (Length > mostBytes)
        {
            throw new InputException(
                Name, $"it has {Length >> 20} MB, and the limit is {mostBytes >> 20} MB", "Split it into smaller files");
        }

        using var stream = Open();
        var bytes = new byte[Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
