using System.Text.Json;

namespace EmCluster.Silo.Storage;

/// <summary>What one step wrote of one table.</summary>
/// <param name="Name">The result file's name.</param>
/// <param name="Whole">The stored text, header and all.</param>
/// <param name="HeaderLength">In bytes, with the line's end.</param>
internal sealed record TablePart(string Name, FilePart Whole, int HeaderLength)
{
    public static byte[] Write(IEnumerable<TablePart> parts) => JsonSerializer.SerializeToUtf8Bytes(parts);

    public static TablePart[] Read(byte[] piece) => JsonSerializer.Deserialize<TablePart[]>(piece)!;

    /// <summary>The files that parts in their order make up, each with one header.</summary>
    public static StoredFile[] Join(IEnumerable<TablePart> parts) =>
    [
        .. parts.GroupBy(part => part.Name).Select(table => new StoredFile(
            table.Key, [.. table.Select((part, index) => part.Whole with { Skip = index == 0 ? 0 : part.HeaderLength })])),
    ];
}
